package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.cli.csv.LineGauge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each guess about a file is settled by it, or told with its option. A slash ends a line. */
class GuessesTest {
  @TempDir Path directory;

  private Path write(String text) throws IOException {
    String lines = text.replace(" / ", "\n").replace("<tab>", "\t");
    return Files.writeString(directory.resolve("in.csv"), lines + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
      id,n / a,1 / b,2                          !                    ! id  ! 2 !
      user,city / u1,Bonn / u2,Kiel             !                    ! user ! 2 !
      ORC,n / a,1                               !                    ! ORC ! 1 !
      {id},n / a,1                              !                    ! {id} ! 1 !
      land,2020-01-22,2020-01-23 / A,5,6        !                    ! land ! 1 !
      `#id,n / a,1 / b,2`                       !                    ! #id ! 2 !
      `#tag,n / #a,5 / #b,6 / c,7`              !                    ! #tag ! 3 !
      `##v,4 / ##made by x / #id,n / a,1`       !                    ! #id ! 1 ! line 3 is the header
      `# a, b / name,city / Ann,Bonn`           !                    ! name ! 1 ! line 2 is the header
      `# c / id,n / a,1 / # end`                !                    ! id  ! 1 ! are left out
      `# c / id,n / #unit,kg / a,1`             !                    ! id  ! 2 ! starts with # but
      Ann,Bonn / Bob,Kiel                       !                    ! Ann ! 1 ! give --header none
      Ann,Bonn / Bob,Kiel                       ! --header none      ! column1 ! 2 !
      land,2001,2002 / A,5,6                    !                    ! land ! 1 ! give --header none
      land,30 / A,5                             ! --header 1         ! land ! 1 !
      Report,May / id,n / a,1 / b,2             !                    ! Report ! 3 ! give --header 2
      "Report,May / id,n / a,1 / b,2            ! --header 2         ! id  ! 2 !
      kg, net;n / 1,5;2                         !                    ! kg, net ! 1 ! --delimiter ','
      kg / 1,5 / 2,5                            !                    ! kg  ! 2 ! --delimiter ','
      id:n / a:1                                ! --delimiter :      ! id  ! 1 !
      id,s,n / 1,"a,10 / 2,b,20 / 3,c",30       !                    ! id  ! 1 ! --quotes none
      id,s,n / 1,"a,10 / 2,b,20 / 3,c",30       ! --quotes none      ! id  ! 3 !
      id,s / 1,"a \\"b\\", c"                   ! --quotes backslash ! id  ! 1 !
      id|s / 1|"a / 2|b"                        !                    ! id  ! 2 ! --quotes double
      id|s / 1|"a / 2|b"                        ! --quotes double    ! id  ! 1 !
      id|s / 1|"a / b|c"                        !                    ! id  ! 1 ! --quotes none
      id<tab>s / 1<tab>"a / b" / 2<tab>"c<tab>d" !                   ! id  ! 2 !
      """)
  void readsALayout(String text, String options, String firstColumn, int rows, String note)
      throws IOException {
    Run run = Selection.of(write(text), options == null ? "" : options, index -> true);
    assertThat(run.column(firstColumn)).hasSize(rows);
    if (note == null) {
      assertThat(run.err()).isEmpty();
    } else {
      assertThat(run.err()).contains(note);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
      Ann,2.5 / Bob,3.5                         ! --count              ! --header none
      2022-06-15,a / 2022-06-16,b               ! --count              ! --header none
      Jun 15 08:30:01 up / Jun 15 08:30:02 down ! --count              ! --header none
      `# made by x / 5,2 / 6,3`                 ! --count              ! --header none
      id,s / 1,"Soon" they said                 ! --upstream-rate id --count ! --quotes none
      id n / a 1                                ! --sum n              ! --delimiter
      id,n / a,1                                ! --count --header 9   ! ends before --header 9
      n,inclusion_probability / 1,1 / 2,1       ! --count --header none ! is a sample
      n,inclusion_probability / 1,1 / 2,1       ! --count --header 2   ! is a sample
      n,inclusion_probability / 1,1             ! --count --delimiter ; ! is a sample
      n|m|inclusion_probability / 2.500|1,5|1   ! --sum n              ! --decimal comma if it means 2500
      n|inclusion_probability / 2.500|1 / 0.5|1 ! --sum n --decimal comma ! '0.5' on line 3 contradicts
      [{"n":1},{"n":2}]                         ! --count              ! is a JSON array
      <?xml version="1.0"?>                     ! --count              ! is XML
      """)
  void refusesWithAWayOn(String text, String options, String cure) throws IOException {
    assertThat(Run.of(write(text), "estimate " + options).failure(1)).contains(cure);
  }

  @Test
  void aStrayQuoteFarDownIsFound() throws IOException {
    String text = "id|s|n / " + "1|a|1 / ".repeat(20_000) + "2|\"a|1 / 3|b|1 / 4|c\"|1";
    assertThat(Selection.of(write(text), "", index -> index >= 20_000).column("id"))
        .containsExactly("2", "3", "4");
  }

  @Test
  void commentsMayOutnumberTheRowsThatAreLookedAt() throws IOException {
    Path file = write("# a, b / ".repeat(500) + "id;n / a;1");
    assertThat(Selection.of(file, "", index -> true).column("n")).containsExactly("1");
  }

  @Test
  void aGuessedDecimalMarkGetsANote() throws IOException {
    Path file = write("n,inclusion_probability / 2.500,1.000 / 873,0.5");
    Run guessed = Run.of(file, "estimate --sum n");
    assertThat(guessed.estimate()).isEqualTo(1748.5);
    assertThat(guessed.err()).contains("give --decimal comma if it means 2500");
    Run told = Run.of(file, "estimate --sum n --decimal comma");
    assertThat(told.estimate()).isEqualTo(4246);
    assertThat(told.err()).doesNotContain("--decimal");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
      t;x / 2.500;a / 0,5;b / 7;c          !                          ! 2500
      t;x / ($2.500);a / 0,5;b             !                          ! ($2500)
      t;x / 2,500 %;a / 0,5;b              !                          ! 2,5000 %
      t;x / 2.500;a / 0.5;b                !                          ! 2.500
      t;x / 2.500;a / 7;b                  ! --decimal comma          ! 2500
      t|x / 2.500|a / 0,5|b / v1|c / v2|d / v3|e !                    ! 2.500
      t;x / 01/02/2001 9:30;a / 13/02/2001;b !                        ! 2001-02-01 9:30
      t;x / 01/02/2001;a / 02/13/2001;b    !                          ! 2001-01-02
      t;x / 01/02/2001;a / 01/03/2001;b    !                          ! 01/02/2001
      t;x / 01/02/2001;a                   ! --time-format month-first ! 2001-01-02
      t;x / 01.02.2001;a                   ! --time-format month-first ! 2001-01-02T00:00:00Z
      t;x / 13/02/2001;a                   ! --time-format day-first  ! 13/02/2001
      t;x / 6/15/98;a                      ! --time-format M/d/yy     ! 1998-06-15T00:00:00Z
      t;x / 1500000000;a                   ! --time-format millis     ! 1970-01-18T08:40:00Z
      t;x / 15;a                           ! --time-format seconds    ! 15
      t;x / 2022061508;a / 2022061599;b / 2022139999;c !              ! 2034-01-28T11:45:08Z
      """)
  void theFirstRowAloneKeepsItsMeaning(String text, String options, String cell)
      throws IOException {
    Run run = Selection.of(write(text), options == null ? "" : options, index -> index == 0);
    assertThat(run.column("t")).containsExactly(cell);
  }

  @Test
  void cellsKeepTheirTextWhileTheSampleSettlesThem() throws IOException {
    Run run = Selection.of(write("id;n / a;2.500 / b;1.250.000"), "", index -> true);
    assertThat(run.column("n")).containsExactly("2.500", "1.250.000");
  }

  @Test
  void whatTheOriginalLeavesAmbiguousStaysRefused() throws IOException {
    Run sample = Selection.of(write("id;n / a;2.500 / b;873"), "", index -> index == 0);
    assertThat(sample.out()).isEqualTo("id;n;inclusion_probability\na;2.500;0.5\n");
    assertThat(sample.err()).contains("the output has semicolons", "--decimal");
    assertThat(sample.then(directory, "estimate --sum n").failure(1)).contains("--decimal");
    assertThat(sample.then(directory, "estimate --sum n --decimal comma").estimate())
        .isEqualTo(5000);

    Path both = write("n|m|k / 2.500|2,500|7 / 1|1|1,5");
    assertThat(Selection.of(both, "", index -> index == 0).failure(1)).contains("--decimal");
  }

  @Test
  void otherColumnsAreRespelledOnlyIfTheirReadingWouldChange() throws IOException {
    String dates = "t|n / 01/02/2001|1.234 / 13/02/2001|0.5";
    assertThat(Selection.of(write(dates), "", index -> index == 0).out())
        .endsWith("\n2001-02-01,1.234,0.5\n");
    Run commas = Selection.of(write("m|n / 2,500|1.234 / 0,5|0.5"), "", index -> index == 0);
    assertThat(commas.then(directory, "estimate --sum m").estimate()).isEqualTo(5);
    assertThat(commas.then(directory, "estimate --sum n").estimate()).isEqualTo(2.468);
  }

  @Test
  void aRespelledGuessGetsANote() throws IOException {
    Run run = Selection.of(write("id;n / a;6,964"), "", index -> true);
    assertThat(run.err()).contains("column 'n' is read with a decimal comma", "--decimal point");
  }

  @Test
  void aCsvRowAtTheLimitIsSampledAndEstimated() throws IOException {
    Path file = write("n|s / 1|x" + "\"".repeat(LineGauge.MAX_ROW_LENGTH - 3));
    assertThat(Selection.of(file, "", index -> true).then(directory, "estimate --sum n").estimate())
        .isEqualTo(2);
  }

  @Test
  void aColumnWrittenBothWaysGetsANote() throws IOException {
    Run run = Selection.of(write("id|n / a|2.500 / b|0.5 / c|0,5"), "", index -> index == 0);
    assertThat(run.err()).contains("in two ways in column 'n'");
  }

  @ParameterizedTest
  @CsvSource({
    "--encoding klingon, is no encoding",
    "--delimiter ab, is not a delimiter",
    "--header 0, neither none nor",
    "--quotes single, single",
    "--time-format HH:mm, no pattern of a whole date",
    "--time-format yyyyMMddhh, no pattern of a whole date",
    "--time-format YYYY-MM-dd, no pattern of a whole date",
    "--time-format iso, is none of"
  })
  void refusesAnOptionThatMakesNoSense(String option, String cause) {
    assertThat(Run.of(Path.of("absent.csv"), "estimate --count " + option).failure(2))
        .contains(cause);
  }
}
