package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.internal.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A shop has 400 rows in a sample of 10%, so a coin's total is off by 6%, and ours by 0.2%. */
class DealingCommandTest {
  private static final String DEAL =
      "sample --method dealing --group-by shop,lane --balance amount --seed 1 ";
  private static final List<String> SHOPS = List.of("north", "south", "east", "west", "online");

  @TempDir Path directory;
  private final double[] truth = new double[SHOPS.size()];

  private Path orders(boolean json) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    List<String> lines = new ArrayList<>(json ? List.of() : List.of("time,shop,lane,amount"));
    for (int i = 0; i < 20_000; i++) {
      int shop = random.nextInt(SHOPS.size());
      int amount = random.nextInt(-10, 90);
      truth[shop] += amount;
      String layout =
          json ? "{\"time\":%d,\"shop\":\"%s\",\"lane\":\"%s\",\"amount\":%d}" : "%d,%s,%s,%d";
      lines.add(
          layout.formatted(
              1_700_000_040_000L + 30L * i, SHOPS.get(shop), i % 3 == 0 ? "" : "" + i % 4, amount));
    }
    return Files.write(directory.resolve(json ? "in.jsonl" : "in.csv"), lines);
  }

  private void assertTight(Run estimates, double percent) throws IOException {
    assertThat(estimates.column("shop")).containsExactlyInAnyOrderElementsOf(SHOPS);
    for (int row = 0; row < SHOPS.size(); row++) {
      assertThat(estimates.numbers("estimate").get(row))
          .isCloseTo(
              truth[SHOPS.indexOf(estimates.column("shop").get(row))], withinPercentage(percent));
    }
  }

  private static double width(Run estimates) throws IOException {
    return estimates.numbers("upper").get(0) - estimates.numbers("lower").get(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stampsGiveTheNarrowIntervalToNamedQuestionsOnly(boolean json) throws IOException {
    Run sample = Run.of(orders(json), DEAL + "--rate 0.1 --stamp");
    Run narrow = sample.then(directory, "estimate --sum amount --by shop --variance dealt");
    assertTight(narrow, 1);
    assertThat(10 * width(narrow))
        .isLessThan(width(sample.then(directory, "estimate --sum amount --by shop")));
    assertThat(sample.then(directory, "estimate --sum time --variance dealt").out())
        .isEqualTo(sample.then(directory, "estimate --sum time").out());
    Run thinned = sample.then(directory, "sample --rate 0.9 --seed 1");
    assertThat(thinned.then(directory, "estimate --sum amount --variance dealt").out())
        .isEqualTo(thinned.then(directory, "estimate --sum amount").out());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--strata", "--variance difference"})
  void aStampedSecondStageGetsNoNarrowerInterval(String option) throws IOException {
    Run first = Run.of(orders(false), "sample --method poisson --rate 0.3 --seed 1");
    assertThat(first.then(directory, "sample --rate 0.3").err()).contains("add --stamp");
    Run second = first.then(directory, "sample --rate 0.3 --seed 1 --stamp");
    assertThat(width(second.then(directory, "estimate --count " + option)))
        .isCloseTo(width(second.then(directory, "estimate --count")), withinPercentage(2));
  }

  @Test
  void aSecondStageRenewsTheStampsOfTheFirst() throws IOException {
    Run first = Run.of(orders(false), "sample --rate 0.3 --seed 1 --stamp");
    assertThat(first.column("inclusion_stamp")).containsOnly("once-3e99999a");
    assertThat(10 * width(first.then(directory, "estimate --count --strata")))
        .isLessThan(width(first.then(directory, "estimate --count")));
    Run second = first.then(directory, "sample --rate 0.3 --seed 1");
    Run narrowed = second.then(directory, "estimate --count --strata");
    assertThat(width(narrowed))
        .isCloseTo(width(second.then(directory, "estimate --count")), withinPercentage(2));
    assertThat(narrowed.err()).doesNotContain("assumes one stage");
    assertThat(
            second.then(directory, "sample --rate 1 --keep-whole shop").column("inclusion_stamp"))
        .containsOnly(Stamp.OF_LATER_STAGE.toString());
  }

  @Test
  void stampedCoinsGetNoNarrowerInterval() throws IOException {
    Run coins = Run.of(orders(false), "sample --method poisson --rate 0.3 --seed 1 --stamp");
    assertThat(width(coins.then(directory, "estimate --count --strata")))
        .isCloseTo(width(coins.then(directory, "estimate --count")), withinPercentage(2));
  }

  @Test
  void strataSayThatTheyNeedTheSamplersKey() throws IOException {
    Run sample = Run.of(orders(false), "sample --rate 0.3 --seed 1 --stamp");
    assertThat(sample.then(directory, "estimate --count --strata shop").err())
        .contains("unless --strata names the --key");
  }

  @Test
  void strataSayWhatTheyAssumeOfRowsWithoutStamps() throws IOException {
    Run rows = Run.of(orders(false), "sample --rate 0.3 --seed 1");
    assertThat(rows.then(directory, "estimate --count --strata").err())
        .contains("assumes one stage");
    Path ofAJob =
        Files.writeString(
            directory.resolve("job.jsonl"),
            "{\"value\":{\"id\":7},\"probability\":0.1,\"weight\":10.0,\"unit\":\"\"}\n"
                .repeat(500));
    Run narrowed = Run.of(ofAJob, "estimate --count --strata");
    assertThat(width(narrowed))
        .isCloseTo(width(Run.of(ofAJob, "estimate --count")), withinPercentage(2));
    assertThat(narrowed.err()).contains("the default one");
  }

  @Test
  void strataSayThatTheyFellBackAfterUpstreamRates() throws IOException {
    Path upstream = Files.writeString(directory.resolve("in.csv"), "n\n" + "4\n".repeat(500));
    String sample = "sample --rate 0.3 --seed 1";
    String estimate = "estimate --count --strata";
    for (Run narrowed :
        List.of(
            Run.of(upstream, sample + " --upstream-rate n").then(directory, estimate),
            Run.of(upstream, sample).then(directory, estimate + " --upstream-rate n"))) {
      assertThat(width(narrowed)).isGreaterThan(500);
      assertThat(narrowed.err()).contains("the default one").doesNotContain("assumes one stage");
    }
  }

  @Test
  void theSeedFixesItAtAnyParallelismAndItAddsOneColumn() throws IOException {
    Path input = orders(false);
    Run sample = Run.of(input, DEAL + "--rate 0.1");
    assertThat(sample.out())
        .startsWith("time,shop,lane,amount,inclusion_probability")
        .doesNotContain("stamp");
    assertThat(Run.of(input, DEAL + "--rate 0.1 --parallelism 3").out()).isEqualTo(sample.out());
    assertThat(sample.then(directory, "estimate --count --variance dealt").failure(1))
        .contains("--stamp");
  }

  @Test
  void itIsALaterStageAndKeepsATarget() throws IOException {
    Path input = orders(false);
    Run twice = Run.of(input, DEAL + "--rate 0.5").then(directory, DEAL + "--rate 0.2");
    assertTight(twice.then(directory, "estimate --sum amount --by shop"), 1.5);
    Run budget = Run.of(input, DEAL + "--time time --target 200 --per 1m");
    assertThat(budget.numbers("time").stream().filter(time -> time >= 1_700_000_160_000L).count())
        .isCloseTo(8 * 200, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--rate 0.1 --group-by shop | 2 | --group-by does not go with --method ids",
        "--method dealing --rate 0.1 | 2 | needs --group-by, --balance or both",
        "--method dealing --rate 0.1 --group-by lane --key shop | 2 | --key does not go",
        "--method dealing --size 9 --group-by lane | 2 | --size does not go",
        "--method dealing --rate 0.1 --group-by nowhere | 1 | nowhere",
        "--method dealing --rate 0.1 --group-by shop,shop,shop,shop,shop,shop,shop,shop,lane | 1 | at most 8"
      })
  void aMistakeIsRefused(String options, int status, String message) throws IOException {
    assertThat(Run.of(orders(false), "sample " + options).failure(status)).contains(message);
  }
}
