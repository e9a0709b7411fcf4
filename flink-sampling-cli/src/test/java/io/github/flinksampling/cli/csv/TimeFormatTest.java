package io.github.flinksampling.cli.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeFormatTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "day-first, 01/02/2001, 2001-02-01T00:00:00Z",
    "month-first, 01.02.2001, 2001-01-02T00:00:00Z",
    "seconds, -1.5, 1969-12-31T23:59:58.500Z",
    "nanos, 1500000000, 1970-01-01T00:00:01.500Z",
    "M/d/yy H:mm, 6/15/22 8:30, 2022-06-15T08:30:00Z",
    "M/d/yy H:mm, 2022-06-15T08:30:00Z, 2022-06-15T08:30:00Z",
    "yyMMddHHmm, 6906150830, 1969-06-15T08:30:00Z",
    "yyyy-dd-MM, 2001-01-02, 2001-02-01T00:00:00Z",
    "yyyy-MM-dd HH, 2001-01-02 03, 2001-01-02T03:00:00Z",
    "yyyy-MM-dd HH:mm z, 2001-01-02 03:00 EST, 2001-01-02T08:00:00Z"
  })
  void readsAsTold(String format, String cell, Instant time) {
    assertThat(new TimeFormat(format).parse(cell)).isEqualTo(time);
  }

  @ParameterizedTest
  @CsvSource({
    "day-first, 01/13/2001",
    "day-first, 2022061508",
    "yyyyMMddHH, 2022063108",
    "yyyy-dd-MM, 2001-01-13",
    "seconds, 1655281800000000000"
  })
  void refusesWhatDoesNotFit(String format, String cell) {
    assertThat(new TimeFormat(format).parse(cell)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "1655281800 1655281801,",
    "1506150830 1506150870,",
    "1506150830 1506160830, --time-format yyMMddHHmm",
    "123456789, is read as 1973-11-29T21:33:09Z",
    "220615083000, is read as 1976",
    "2022061508 2022061599 2022069999, is read as 2034"
  })
  void anUnusualCountGetsANote(String cells, String note) throws IOException {
    List<String> notes = notesOn(cells);
    if (note == null) {
      assertThat(notes).isEmpty();
    } else {
      assertThat(notes).singleElement().asString().contains(note, "--time-format");
    }
  }

  @ParameterizedTest
  @CsvSource({"2022061508.0", "2022061524 2022061601 2022061602", "199906150830"})
  void aFewOddCellsDoNotMakeCountsOfCompactTimes(String cells) {
    assertThatThrownBy(() -> notesOn(cells)).hasMessageContaining("is ambiguous");
  }

  private List<String> notesOn(String cells) throws IOException {
    Path path = Files.writeString(directory.resolve("in.csv"), "t\n" + cells.replace(' ', '\n'));
    CsvFile file = CsvFile.inspect(path, "in.csv", List.of("t"));
    TimeColumn column = new TimeColumn(file, "t");
    try (Rows rows = file.read()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        column.of(row);
      }
    }
    return column.assumptions();
  }
}
