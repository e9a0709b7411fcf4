package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --skip-missing}, {@code --upstream-rate} and {@code --share-between}. */
class RatesAndGapsTest {
  @TempDir Path directory;

  private Run run(String csv, String command) throws IOException {
    return Run.of(Files.writeString(directory.resolve("in.csv"), csv), command);
  }

  @Test
  void sampleSkipsOnlyForColumnsInUse() throws IOException {
    String csv = "id,k,w,other\n1,Na,1,\n2,NA,1,x\n3,a,,x\n4,a,-,x\n5,None,2,NA\n";
    Run run = run(csv, "sample --key k --weight w --tau 1 --skip-missing");
    assertThat(run.column("id")).containsExactly("1", "5");
    assertThat(run.err())
        .contains("left out 3 rows with no value in 'k', 'w', and took 'NA' for no name");
  }

  @Test
  void aSecondCurrencyAndASubtotalArePointedOut() throws IOException {
    String csv = "what,cost\na,$5\nSubtotal,$5\nb,7\n";
    Run sample = run(csv, "sample --weight cost --tau 1");
    assertThat(sample.err()).contains("line 3 looks like a row of totals").doesNotContain("plain");

    Run mixed = run(csv + "c,7 £\n", "sample --weight cost --tau 1");
    assertThat(mixed.err()).contains("line 5", "earlier cells are in $");
    assertThat(mixed.then(directory, "estimate --sum cost").err())
        .contains("earlier cells are in $");
  }

  @Test
  void rowsThatAreLeftOutStillWidenAStratumsInterval() throws IOException {
    List<Sampled<Integer>> sample =
        IntStream.range(0, 100).mapToObj(i -> Sampled.of(i, 0.1)).toList();
    Estimate expected =
        Estimator.<Integer>total(i -> 1)
            .where((Integer i) -> i % 2 == 0)
            .stratifiedBy(i -> "")
            .estimate(sample);
    String csv = "y,inclusion_probability\n" + "1,0.1\nNA,0.1\n".repeat(50);
    Run run = run(csv, "estimate --sum y --strata --skip-missing");
    assertThat(run.rows().get(0).stream().mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {500, expected.lower(), expected.upper(), 50}, within(1e-8));
  }

  @Test
  void strataDoNotHideTheErrorOfUpstreamRates() throws IOException {
    Run sample = run("y,rate\n" + "1,10\n".repeat(1000), "sample --rate 0.1 --upstream-rate rate");
    // Coins give 10,000 give or take 2,000, and one stratum would give or take 200.
    assertThat(sample.then(directory, "estimate --count --strata").numbers("lower").get(0))
        .isLessThan(8_100);
  }

  @Test
  void aMissingProbabilityIsNotSkipped() throws IOException {
    assertThat(run("y,inclusion_probability\n1,\n", "estimate --sum y --skip-missing").failure(1))
        .contains("column 'inclusion_probability': the cell is empty");
  }

  @Test
  void upstreamRatesCountOnceHoweverOftenTheyAreNamed() throws IOException {
    String csv = "y,rate,edge\n1,10,2\n1,10,2\n";
    String rates = " --upstream-rate rate";
    assertThat(run(csv, "estimate --count" + rates).estimate()).isEqualTo(20);
    Run unaware = run(csv, "sample --rate 0.5");
    assertThat(unaware.then(directory, "estimate --count" + rates).estimate()).isEqualTo(20);

    Run sample = run(csv, "sample --rate 0.5" + rates);
    assertThat(sample.out())
        .isEqualTo("y,rate,edge,inclusion_probability,inclusion_upstream\n1,10,2,0.05,rate\n");
    assertThat(sample.then(directory, "estimate --count").estimate()).isEqualTo(20);
    Run twice = sample.then(directory, "estimate --count --upstream-rate RATE");
    assertThat(twice.estimate()).isEqualTo(20);
    assertThat(twice.err()).contains("not counted again");

    Run both = sample.then(directory, "sample --rate 1 --upstream-rate edge");
    assertThat(both.column("inclusion_upstream")).containsExactly("rate & edge");
    assertThat(both.then(directory, "estimate --count" + rates).estimate()).isEqualTo(40);
  }

  @Test
  void anUpstreamRateIsAtLeastOne() throws IOException {
    assertThat(run("y,rate\n1,0.1\n", "estimate --count --upstream-rate rate").failure(1))
        .contains("line 2, column 'rate': '0.1' is not the N of a rate of 1 in N");
    String gap = "y,rate\n1,\n1,4\n";
    assertThat(run(gap, "estimate --count --upstream-rate rate --skip-missing").estimate())
        .isEqualTo(4);
  }

  /** Each minute has 1,000 rows of one site and 5 of another. */
  @Test
  void aSharedTargetKeepsRareGroupsWhole() throws IOException {
    StringBuilder csv = new StringBuilder("site,minute,t\n");
    for (int row = 0; row < 6 * 1005; row++) {
      csv.append(row % 201 == 100 ? "rare," : "busy,").append(row / 1005).append(',');
      csv.append(Instant.ofEpochMilli(row * 60_000L / 1005)).append('\n');
    }
    String command = "sample --target 50 --per 1m --time t --share-between site --seed 1";
    Run run = run(csv.toString(), command);
    List<CSVRecord> settled =
        run.rows().stream().filter(row -> Integer.parseInt(row.get("minute")) >= 2).toList();
    assertThat(settled).hasSizeBetween(190, 210);
    assertThat(settled.stream().filter(row -> row.get("site").equals("rare")))
        .hasSize(20)
        .allMatch(row -> row.get(Input.PROBABILITY).equals("1"));
    assertThat(run(csv.toString(), command + " --parallelism 3").out()).isEqualTo(run.out());
  }
}
