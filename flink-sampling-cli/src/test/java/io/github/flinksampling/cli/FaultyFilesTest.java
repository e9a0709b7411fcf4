package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small forms of real files that release 0.1.0 read wrongly or refused. */
class FaultyFilesTest {
  private static final String DAILY = "sample --method chao --size 5 --window 1d --time ";

  @TempDir Path directory;

  private static Run run(String file, String command) {
    return Run.of(Run.resource("faults/" + file), command);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "01-points-for-thousands.tsv",
        "01b-points-for-thousands.csv",
        "02-commas-for-thousands.csv"
      })
  void theCellThatSettlesAColumnNeedNotBeKept(String file) throws IOException {
    Run sample = run(file, "sample --method chao --size 3 --seed 1");
    assertThat(sample.column("people")).containsExactly("2500", "3100", "8750");
    assertThat(sample.err()).contains("respelled in column 'people'");
    assertThat(sample.then(directory, "estimate --sum people").estimate()).isEqualTo(28_700);
  }

  @Test
  void decimalCommasOutliveTheirSemicolons() throws IOException {
    Run sample =
        run("02b-decimal-commas.csv", "sample --method chao --size 2 --weight litres --seed 1");
    assertThat(sample.err()).contains("give --decimal point if it means 12345");
    for (String option : List.of("", " --decimal comma")) {
      assertThat(sample.then(directory, "estimate --sum litres" + option).estimate())
          .isCloseTo(59.97, within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "04-compact-hours.csv, hour, yyyyMMddHH",
    "04b-compact-minutes.csv, minute, yyyyMMddHHmm"
  })
  void compactTimesAreNotTakenForCounts(String file, String column, String format)
      throws IOException {
    assertThat(run(file, DAILY + column).failure(1))
        .contains("is ambiguous", "--time-format " + format + " if it means 2022-06-15T08");
    assertThat(
            run(file, DAILY + column + " --time-format " + format).column("window_start").stream()
                .distinct())
        .containsExactly("2022-06-15T00:00:00Z", "2022-06-16T00:00:00Z", "2022-07-15T00:00:00Z");
  }

  @Test
  void strayQuotesAmongTabsAreText() throws IOException {
    Run merged = run("05-quotes-merge.tsv", "sample --rate 1");
    assertThat(merged.err()).contains("--quotes double");
    assertThat(merged.then(directory, "estimate --sum n").estimate()).isEqualTo(100);
    assertThat(run("05b-quotes-refused.tsv", "sample --rate 1").column("note"))
        .containsExactly("plain", "\"Soon\" is what they said");
  }

  @Test
  void jsonLinesHaveNoHeader() {
    assertThat(run("06-events.jsonl", "sample --rate 1").out())
        .isEqualTo(
            """
            {"user":"u1","ms":12,"inclusion_probability":1}
            {"user":"u2","ms":30,"inclusion_probability":1}
            {"user":"u3","ms":7,"inclusion_probability":1}
            """);
  }

  @ParameterizedTest
  @CsvSource({
    "06b-no-header.csv, --header none, column2, 10.5",
    "06d-access.log, --header none --delimiter space, column7, 60"
  })
  void dataIsNotTakenForAHeader(String file, String options, String column, double total)
      throws IOException {
    assertThat(run(file, "sample --rate 1").failure(1))
        .contains("there seems to be no header", "give " + options + ",");
    Run sample = run(file, "sample --rate 1 " + options);
    assertThat(sample.then(directory, "estimate --sum " + column).estimate()).isEqualTo(total);
  }

  @Test
  void commentsAreNotTakenForAHeader() {
    Run run = run("06c-comment-lines.csv", "sample --rate 1");
    assertThat(run.out()).isEqualTo("id,item,mass,inclusion_probability\n1,a,2,1\n2,b,3,1\n");
    assertThat(run.err()).contains("line 3 is the header", "--header");
  }

  @Test
  void missingCellsCanBeLeftOut() throws IOException {
    assertThat(run("08-missing.csv", "estimate --sum kg").failure(1)).contains("--skip-missing");
    Run run = run("08-missing.csv", "estimate --sum kg --skip-missing");
    assertThat(run.estimate()).isEqualTo(20);
    assertThat(run.err()).contains("left out 1 row with no value in 'kg'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"clf", "ctime", "micros", "nanos", "zone"})
  void readsTheTimesOfLogs(String column) throws IOException {
    assertThat(run("09-times.csv", DAILY + column).column("window_start"))
        .containsExactly("2022-06-15T00:00:00Z");
  }

  @Test
  void aShortYearStaysRefused() {
    assertThat(run("09-times.csv", DAILY + "short_year").failure(1))
        .contains("four-digit year", "--time-format");
  }

  @Test
  void anOptionSettlesThousands() throws IOException {
    String command = "sample --method chao --size 2 --weight visits --seed 1";
    assertThat(run("10-small-and-thousands.csv", command).failure(1))
        .contains("--decimal point if it means 4210");
    Run sample = run("10-small-and-thousands.csv", command + " --decimal point");
    assertThat(sample.then(directory, "estimate --sum visits").estimate())
        .isCloseTo(4210 + 873 + 12_005 + 64, within(1e-9));
  }

  @Test
  void bracketsMakeAnAmountNegative() throws IOException {
    assertThat(run("11-accounting.csv", "estimate --sum amount").estimate()).isEqualTo(15);
  }

  @Test
  void namesThatDifferInCaseGetANote() throws IOException {
    Path file = Files.writeString(directory.resolve("in.csv"), "state ,n\nOhio,1\nOHIO,2\n");
    String note = "'Ohio' and 'OHIO' in column 'state' differ only in case";
    Run sample = Run.of(file, "sample --rate 1 --key state");
    Run estimate = sample.then(directory, "estimate --sum n --by state");
    assertThat(estimate.column("state")).containsExactly("Ohio", "OHIO");
    assertThat(sample.err()).contains(note);
    assertThat(estimate.err()).contains(note);
  }

  @ParameterizedTest
  @CsvSource({
    "504152311504150c, but Parquet; export it as CSV or JSON Lines",
    "28b52ffd2404, zstd -dc",
    "425a683931415926535901, bzip2 -dc",
    "fd377a585a00, xz -dc",
    "4f626a0104, Avro",
    "504b030414, workbook"
  })
  void namesAFormatThatIsNotRead(String start, String advice) throws IOException {
    Path file = Files.write(directory.resolve("in"), HexFormat.of().parseHex(start));
    assertThat(Run.of(file, "sample --rate 1").failure(1)).contains(advice);
  }

  @ParameterizedTest
  @CsvSource({"windows-1251, Москва", "GBK, 北京市", "Shift_JIS, 東京都渋谷"})
  void readsAnEncodingThatIsNamed(String encoding, String city) throws IOException {
    Path file = directory.resolve("in.csv");
    Files.writeString(file, "city,n\n" + city + ",1\n", Charset.forName(encoding));
    assertThat(Run.of(file, "sample --rate 1").failure(1)).contains("--encoding");
    Run sample = Selection.of(file, "--encoding " + encoding, index -> true);
    for (String option : List.of("", " --encoding " + encoding)) {
      assertThat(sample.then(directory, "estimate --count --by city" + option).column("city"))
          .containsExactly(city);
    }
  }
}
