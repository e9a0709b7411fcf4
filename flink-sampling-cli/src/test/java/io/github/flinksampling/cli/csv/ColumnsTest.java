package io.github.flinksampling.cli.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "12|12",
        "\" -1.5 \"|-1.5",
        "+.5|0.5",
        "1E-3|0.001",
        "1,5|1.5",
        "0,125|0.125",
        "1,234.5|1234.5",
        "1.234,5|1234.5",
        "1,234,567|1234567",
        "1\u00A0234|1234",
        "1'234.5|1234.5",
        "\u22123|-3",
        "7%|0.07",
        "$12.50|12.5",
        "12,50 €|12.5",
        "1.234|1.234",
        "1,5e3|1500",
        "1,234E3|1234",
        "1 234,567|1234.567",
        "12,34,567|1234567",
        "(5)|-5",
        "($1,234.50)|-1234.5",
        "$ (5.00)|-5",
        "(5,5) €|-5.5",
        "(7%)|-0.07",
        "5.25-|-5.25",
        "$-5|-5"
      })
  void readsNumbers(String cell, double value) throws IOException {
    assertThat(numbers(',', cell)).containsExactly(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Infinity", "1e999", "1d", "0x10", "1,2,3", "1 2", "(-5)", "(5", "-5-"})
  void refusesWhatIsNoFiniteNumber(String cell) {
    assertThatThrownBy(() -> numbers(',', "1", cell))
        .hasMessage("in.csv, line 3, column 'v': '" + cell + "' is not a finite number");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NA", "NaN", "n/a", "null", "None", "-", "#DIV/0!", "\\N"})
  void namesTheOptionForAMissingNumber(String cell) {
    assertThatThrownBy(() -> numbers(',', "1", cell))
        .hasMessage(
            "in.csv, line 3, column 'v': '%s' is not a finite number; --skip-missing leaves such rows out",
            cell);
  }

  @Test
  void aLaterCellSettlesTheDecimalMark() throws IOException {
    assertThat(numbers(',', "1,234", "7", "0.5")).containsExactly(1234.0, 7.0, 0.5);
    assertThat(numbers(',', "1,234", "7", "0,5")).containsExactly(1.234, 7.0, 0.5);
    assertThat(numbers(';', "1.234", "0,5")).containsExactly(1234.0, 0.5);
    assertThat(numbers(';', "1,234")).containsExactly(1.234);
  }

  @Test
  void refusesNumbersThatStayAmbiguousOrDisagree() {
    assertThatThrownBy(() -> numbers(',', "1,234", "7"))
        .hasMessageContaining("'1,234' is ambiguous");
    assertThatThrownBy(() -> numbers(';', "1.234")).hasMessageContaining("'1.234' is ambiguous");
    assertThatThrownBy(() -> numbers(',', "0.5", "0,5"))
        .hasMessageContaining("than '0.5' on line 2");
    assertThatThrownBy(() -> numbers(',', "")).hasMessageContaining("is empty");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2001-01-31T14:05:00",
        "2001-01-31 14:05",
        "2001-01-31T14:05:00.000Z",
        "2001-01-31 14:05:00 UTC",
        "2001-01-31T15:05:00+01:00",
        "2001-01-31 09:05:00 -0500",
        "2001/1/31 14:05",
        "20010131T140500Z",
        "31.01.2001 14:05",
        "31/01/2001 14:05:00",
        "1/31/2001 2:05 PM",
        "31-Jan-2001 14:05",
        "January 31, 2001, 2:05\u202Fpm",
        "Wed, 31 Jan 2001 14:05:00 GMT",
        "980949900",
        "980949900000",
        "980949900000000",
        "980949900000000000",
        "20010131140500",
        "20010131140500000",
        "31/Jan/2001:15:05:00 +0100",
        "[31/Jan/2001:14:05:00 +0000]",
        "Wed Jan 31 14:05:00 2001",
        "Wed Jan 31 14:05:00 UTC 2001",
        "Wed Jan 31 09:05:00 -0500 2001",
        "Wed Jan 31 15:05:00 2001 +0100",
        "[Wed Jan 31 14:05:00.000000 2001]",
        "2001-01-31 15:05:00 +0100 CET",
        "2001-01-31 14:05:00 +0000 UTC m=+0.5",
        "Wed Jan 31 2001 15:05:00 GMT+0100 (Central European Time)"
      })
  void readsTimes(String cell) throws IOException {
    assertThat(times(cell)).containsExactly("2001-01-31T14:05:00Z");
  }

  @Test
  void readsMidnightAndFractions() throws IOException {
    assertThat(times("2001-01-31", "1/31/2001 12:00 AM", "1969-12-31 23:59:59.25"))
        .containsExactly(
            "2001-01-31T00:00:00Z", "2001-01-31T00:00:00Z", "1969-12-31T23:59:59.250Z");
  }

  @Test
  void aLaterCellSettlesDayAndMonth() throws IOException {
    assertThat(times("01/02/2001", "13/02/2001")).first().isEqualTo("2001-02-01T00:00:00Z");
    assertThat(times("01/02/2001", "01/13/2001")).first().isEqualTo("2001-01-02T00:00:00Z");
    assertThatThrownBy(() -> times("01/01/2001", "01/02/2001"))
        .hasMessageContaining("line 3, column 'v': '01/02/2001' is ambiguous");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2001-02-30",
        "1/31/01",
        "36922.5",
        "2001-01-31 14:05 EST",
        "14:05",
        "Wed Jan 31 14:05:00 CST 2001",
        "Jan 31 14:05:00",
        "9.81E+08",
        "2001-01-31 14:05 PM"
      })
  void refusesWhatIsNoTime(String cell) {
    assertThatThrownBy(() -> times(cell)).hasMessageContaining("'" + cell + "' is not a time");
  }

  private List<Double> numbers(char delimiter, String... cells) throws IOException {
    CsvFile file = file(delimiter, cells);
    return read(file, new NumberColumn(file, "v")::of);
  }

  private List<String> times(String... cells) throws IOException {
    CsvFile file = file(',', cells);
    TimeColumn column = new TimeColumn(file, "v");
    return read(file, row -> Instant.ofEpochMilli(column.of(row)).toString());
  }

  private CsvFile file(char delimiter, String... cells) throws IOException {
    StringBuilder text = new StringBuilder("id" + delimiter + "v\n");
    for (String cell : cells) {
      text.append("x").append(delimiter).append('"').append(cell).append("\"\n");
    }
    return CsvFile.inspect(
        Files.writeString(directory.resolve("in.csv"), text), "in.csv", List.of("v"));
  }

  private static <V> List<V> read(CsvFile file, Function<CsvRow, V> column) {
    List<V> values = new ArrayList<>();
    try (CsvReader reader = file.read()) {
      for (CsvRow row = reader.next(); row != null; row = reader.next()) {
        values.add(column.apply(row));
      }
    }
    return values;
  }
}
