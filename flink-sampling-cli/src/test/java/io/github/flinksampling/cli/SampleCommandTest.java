package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Golden;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleCommandTest {
  private static final int ROWS = 1200;
  private static final Instant START = Instant.parse("2001-01-01T00:00:00Z");

  @TempDir Path directory;
  private List<String> lines;
  private Path input;

  /** One row a minute, for three keys in turn; the weights are 1 to 4 and p is a tenth of them. */
  @BeforeEach
  void writeInput() throws IOException {
    lines = new ArrayList<>();
    for (int id = 0; id < ROWS; id++) {
      int weight = id % 4 + 1;
      lines.add(
          String.join(
              ",",
              "" + id,
              "k" + id % 3,
              "" + START.plusSeconds(60L * id),
              "" + weight,
              "0." + weight,
              "" + id * 37 % 101,
              "" + id * 53 % 97));
    }
    input = write("in.csv", lines);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ids", "pivotal"})
  void reportsEachRowsProbability(String method) throws IOException {
    Run run = sample("--probability p --key key --seed 1 --parallelism 2 --method " + method);
    assertThat(run.numbers(Input.PROBABILITY)).isEqualTo(run.numbers("p"));
    assertThat(run.numbers("id")).isSorted().doesNotHaveDuplicates();
    // For Poisson, 70 is 4.9 standard deviations: one false alarm in a million seeds.
    int slack = method.equals("poisson") ? 70 : method.equals("fuller") ? 3 : 0;
    assertThat(run.rows()).hasSizeBetween(300 - slack, 300 + slack);
  }

  /** Each key has a certain row first. The false-alarm rate is that of DesignChecks. */
  @Tag("slow")
  @Test
  void stagesWithOneSeedDrawIndependently() throws IOException {
    StringBuilder rows = new StringBuilder("key,p\n");
    IntStream.range(0, 5_000).forEach(key -> rows.append(key + ",1\n" + key + ",0.2\n"));
    String stage = rows.toString();
    for (double probability : new double[] {0.2, 0.04, 0.008}) {
      Path file = Files.writeString(directory.resolve("stage.csv"), stage);
      Run run = Run.of(file, "sample --probability p --key key --seed 7");
      DesignChecks.assertFrequencies(
          new double[] {probability}, new long[] {run.rows().size() - 5_000}, 5_000);
      stage = run.out();
    }
  }

  @Test
  void aSeedGivesTheRowsThatItsReleaseDid() throws Exception {
    String command = "--rate 0.3 --key key --seed 7";
    Run first = sample(command);
    Run second =
        Run.of(Files.writeString(directory.resolve("first.csv"), first.out()), "sample " + command);
    Golden.assertUnchanged(SampleCommandTest.class, "first stage", first.column("id"));
    Golden.assertUnchanged(SampleCommandTest.class, "later stage", second.column("id"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"chao", "ptm --coordinates x,y"})
  void keepsAFixedSizeForEachKey(String method) throws IOException {
    Run run = sample("--size 10 --weight weight --key key --method " + method);
    assertThat(run.numbers("id")).isSorted().doesNotHaveDuplicates();
    assertThat(run.column("key")).hasSize(30).filteredOn("k1"::equals).hasSize(10);
    for (CSVRecord row : run.rows()) {
      assertThat(number(row, Input.PROBABILITY))
          .isCloseTo(number(row, "weight") / 100, within(1e-12));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "deville",
        "fuller",
        "systematic",
        "poisson",
        "osod",
        "cube --balance x,y",
        "lpm2 --coordinates x,y"
      })
  void theOtherMethodsReportProbabilities(String method) throws IOException {
    reportsEachRowsProbability(method);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "pivotal",
        "balanced --balance x,y",
        "grts --coordinates x,y",
        "lpm1 --coordinates x,y"
      })
  void theOtherMethodsKeepAFixedSize(String method) throws IOException {
    keepsAFixedSizeForEachKey(method);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"chao", "balanced --balance x"})
  void theOtherMethodsFillWindows(String method) throws IOException {
    windowsCountEveryRowInAnyOrder(method);
  }

  /** The bound is that of the cube's landing: a row's largest share for each balancing equation. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"cube --rate 0.25", "balanced --size 300"})
  void balancesOnEveryNamedColumn(String method) throws IOException {
    lines.replaceAll(line -> line + "," + line.hashCode() % 2 * 100);
    Path file = Files.writeString(input, "id,key,time,weight,p,x,y,z\n" + String.join("\n", lines));
    Run run = Run.of(file, "sample --seed 2 --balance y,z --method " + method);
    for (int column : new int[] {6, 7}) {
      double truth =
          lines.stream().mapToDouble(line -> Double.parseDouble(line.split(",")[column])).sum();
      double estimate =
          run.rows().stream().mapToDouble(row -> Double.parseDouble(row.get(column)) / 0.25).sum();
      assertThat(estimate).isCloseTo(truth, within(3 * 100 / 0.25));
    }
  }

  @Tag("slow")
  @Test
  void aSeedGivesOneOutputAtAnyParallelism() {
    String options = "--method pivotal --weight weight --tau 0.03 --key key --seed ";
    String once = sample(options + "7").out();
    assertThat(once).hasLineCount(91).isEqualTo(sample(options + "7 --parallelism 4").out());
    assertThat(once).isNotEqualTo(sample(options + "8").out());
  }

  @Tag("slow")
  @Test
  void stagesMultiplyAndOneSeedDoesNotTieThem() throws IOException {
    Path stage = input;
    for (int number = 1; number <= 3; number++) {
      Path next = directory.resolve("stage" + number + ".csv");
      assertThat(
              Run.of(stage, "sample --method poisson --rate 0.5 --seed 5 --output " + next)
                  .status())
          .isZero();
      List<Boolean> decisions = decisions(stage, next);
      if (number > 1) {
        Path earlier = number == 2 ? input : directory.resolve("stage1.csv");
        assertThat(decisions).isNotEqualTo(decisions(earlier, stage));
      }
      stage = next;
    }
    assertThat(Files.readAllLines(stage).get(0))
        .isEqualTo("id,key,time,weight,p,x,y,inclusion_probability");
    assertThat(Files.readAllLines(stage).stream().skip(1))
        .isNotEmpty()
        .allMatch(line -> line.endsWith(",0.125"));
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"pivotal", "ptm --coordinates x,y"})
  void windowsCountEveryRowInAnyOrder(String method) throws IOException {
    Collections.shuffle(lines, new Random(1));
    Run run =
        Run.of(
            write("shuffled.csv", lines),
            "sample --size 4 --weight weight --time time --window 2h --slide 1h --parallelism 2 --method "
                + method);
    assertThat(run.column("window_start"))
        .isSorted()
        .hasSize(4 * 21)
        .startsWith("2000-12-31T23:00:00Z");
    double weightSeen = 0;
    for (CSVRecord row : run.rows()) {
      Instant start = Instant.parse(row.get("window_start"));
      assertThat(Instant.parse(row.get("window_end"))).isEqualTo(start.plusSeconds(7200));
      assertThat(Instant.parse(row.get("time"))).isBetween(start, start.plusSeconds(7199));
      weightSeen += number(row, "weight") / number(row, Input.PROBABILITY);
    }
    assertThat(weightSeen).isCloseTo(2 * 2.5 * ROWS, within(1e-6));
  }

  @Tag("slow")
  @Test
  void aTargetHoldsAndRowsOutOfOrderAreCounted() throws IOException {
    lines.add(lines.remove(0));
    Run run = Run.of(write("late.csv", lines), "sample --target 20 --per 2h --time time --seed 1");
    assertThat(run.numbers("id")).filteredOn(id -> id >= 240).hasSizeBetween(144, 176);
    assertThat(run.err()).contains("1 row out of time order");
  }

  @Test
  void cellsPassThroughUnchanged() throws IOException {
    Path file =
        Files.writeString(directory.resolve("odd.csv"), "@a;b\r\n\"x\ny\";007\r\n=1+1; 1,50 \r\n");
    Run run = Run.of(file, "sample --rate 1 --key @A");
    assertThat(run.column("@a")).containsExactly("x\ny", "=1+1");
    assertThat(run.column("b")).containsExactly("007", " 1,50 ");
  }

  @Test
  void multipliesAnEarlierStageAndPointsOutARowOfTotals() throws IOException {
    Files.writeString(input, "name,p,Inclusion Probability\na,1,0.25\nb,0,0.5\nTotal,1,1\n");
    Run run = sample("--probability p");
    assertThat(run.out()).isEqualTo("name,p,inclusion_probability\na,1,0.25\nTotal,1,1\n");
    assertThat(run.err()).contains("line 4 looks like a row of totals", "earlier stage");
  }

  @Tag("slow")
  @Test
  void aBadLastRowLeavesNoOutput() throws IOException {
    lines.add("1200,k0,2001-01-02,1,1.5,0,0");
    Path output = Files.writeString(directory.resolve("out.csv"), "old");
    Path bad = write("bad.csv", lines);
    String expected =
        "error: " + bad + ", line 1202, column 'p': '1.5' is not a probability from 0 to 1";
    assertThat(Run.of(bad, "sample --probability p --output " + output).failure(1))
        .isEqualTo(expected);
    assertThat(Run.of(bad, "sample --probability p").failure(1)).isEqualTo(expected);
    assertThat(output).hasContent("old");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("in.csv", "bad.csv", "out.csv");
  }

  @Test
  void namesAFileThatCannotBeUsed() {
    assertThat(Run.of(directory.resolve("none.csv"), "sample --rate 1").failure(1))
        .endsWith("none.csv: no such file or directory");
    assertThat(sample("--rate 1 --output " + input).failure(1)).contains("is the input");
    assertThat(sample("--weight miles --tau 1").failure(1))
        .contains("column 'miles': no such column");
  }

  /** For the first rows of a stage's input, whether each was selected. */
  private static List<Boolean> decisions(Path from, Path to) throws IOException {
    Set<String> kept = new HashSet<>(ids(to));
    return ids(from).stream().limit(100).map(kept::contains).toList();
  }

  private static List<String> ids(Path file) throws IOException {
    return Files.readAllLines(file).stream().skip(1).map(line -> line.split(",")[0]).toList();
  }

  private static double number(CSVRecord row, String column) {
    return Double.parseDouble(row.get(column));
  }

  private Run sample(String options) {
    return Run.of(input, "sample " + options);
  }

  private Path write(String name, List<String> rows) throws IOException {
    return Files.writeString(
        directory.resolve(name), "id,key,time,weight,p,x,y\n" + String.join("\n", rows));
  }
}
