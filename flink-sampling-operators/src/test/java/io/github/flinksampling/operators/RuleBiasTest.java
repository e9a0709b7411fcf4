package io.github.flinksampling.operators;

import static io.github.flinksampling.operators.RuleHarness.BY;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.testing.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whether estimates stay right while the rules change. Each test has a false-alarm rate below
 * 10^-3.
 */
@Tag("slow")
class RuleBiasTest {
  private static final double MOST_ERRORS = 4.5;
  private static final int RUNS = 1_000;
  private static final int UPDATES = 100;
  private static final int BETWEEN = 30;
  private static final List<Event> EVENTS = Event.random(UPDATES * BETWEEN, 3, 1);

  private static RuleSampler<Event> selecting(String method, Rule rule, long seed) {
    RuleSampler<Event> sampler = RuleSampler.of(BY, Rules.of(rule)).withSeed(seed);
    return method.equals("dealing") ? sampler.withDealing(BalancingVariables.none()) : sampler;
  }

  @ParameterizedTest
  @ValueSource(strings = {"ids", "dealing"})
  void eachRecordIsKeptAsOftenAsItSaysAndEachRulesCountIsUnbiased(String method) throws Exception {
    int[] kept = new int[EVENTS.size()];
    double[] reported = new double[EVENTS.size()];
    Map<String, SummaryStatistics> counts = new TreeMap<>();
    for (int run = 0; run < RUNS; run++) {
      List<Sampled<Event>> sample = throughUpdates(selecting(method, share(1), run));
      for (Sampled<Event> record : sample) {
        int index = (int) record.value().time() / 10;
        assertThat(kept[index]++ == 0 || reported[index] == record.probability()).isTrue();
        reported[index] = record.probability();
      }
      sample.stream()
          .collect(
              Collectors.groupingBy(
                  r -> r.value().key(), Collectors.summingDouble(Sampled::weight)))
          .forEach(
              (key, sum) ->
                  counts.computeIfAbsent(key, k -> new SummaryStatistics()).addValue(sum));
    }

    assertThat(kept).doesNotContain(0);
    assertThat(leastTail(kept, reported, 1)).isGreaterThan(1e-4 / kept.length);
    assertThat(leastTail(kept, reported, 0.9)).as("10% too low").isLessThan(1e-4 / kept.length);
    assertThat(counts).hasSize(3);
    counts.forEach(
        (key, estimates) -> {
          double truth = EVENTS.stream().filter(event -> event.key().equals(key)).count();
          double error = estimates.getStandardDeviation() / Math.sqrt(RUNS) / truth;
          double bias = estimates.getMean() / truth - 1;
          System.out.printf(
              Locale.ROOT,
              "MEASURED %s, %s: bias %+.2f%% +- %.2f%%%n",
              method,
              key,
              100 * bias,
              100 * error);
          assertThat(Math.abs(bias)).isLessThan(MOST_ERRORS * error);
          assertThat(bias + 0.02).as("2% too high").isGreaterThan(MOST_ERRORS * error);
        });
  }

  /** The same updates in every run: rules change their rate and their kind, and come and go. */
  private static List<Sampled<Event>> throughUpdates(RuleSampler<Event> sampler) throws Exception {
    Random random = new Random(1);
    Duration period = Duration.ofSeconds(2);
    List<Sampled<Event>> sample = new ArrayList<>();
    try (RuleHarness subtask = new RuleHarness(sampler)) {
      for (int update = 0; update < UPDATES; update++) {
        Rule.Builder second = Rule.named("second" + update / 7).where("key", "key1");
        subtask.update(
            Rule.named("first").where("key", "key0").atRate(0.05 + random.nextDouble() / 2),
            random.nextInt(5) == 0 ? second.atRate(0.1) : second.keepAllUpTo(20, period),
            Rule.named("rest").withinBudget(15 + update / 25, period));
        sample.addAll(subtask.offer(EVENTS.subList(update * BETWEEN, (update + 1) * BETWEEN)));
      }
    }
    return sample;
  }

  private static double leastTail(int[] kept, double[] reported, double factor) {
    double least = 1;
    for (int i = 0; i < kept.length; i++) {
      if (reported[i] < 1) {
        BinomialDistribution times = new BinomialDistribution(null, RUNS, factor * reported[i]);
        double below = times.cumulativeProbability(kept[i]);
        least = Math.min(least, Math.min(below, 1 - times.cumulativeProbability(kept[i] - 1)));
      } else {
        assertThat(kept[i]).isEqualTo(RUNS);
      }
    }
    return least;
  }

  /** A trigger halves the share, from 2% to 1%, for 50 records. It takes effect after a delay. */
  @ParameterizedTest
  @CsvSource({
    "ids, sample, 0, true",
    "ids, sample, 25, true",
    "ids, sample, 100, false",
    "ids, input, 0, false",
    "dealing, sample, 0, false"
  })
  void updatesThatFollowTheSampleCloselyBiasIt(
      String method, String trigger, int delay, boolean biased) throws Exception {
    int runs = 60;
    int records = 50_000;
    SummaryStatistics counts = new SummaryStatistics();
    for (int run = 0; run < runs; run++) {
      Random input = new Random(run);
      boolean[] lowered = new boolean[records + delay + 51];
      double count = 0;
      try (RuleHarness subtask = new RuleHarness(selecting(method, share(0.02), run))) {
        for (int i = 0; i < records; i++) {
          if (i > 0 && lowered[i] != lowered[i - 1]) {
            subtask.update(share(lowered[i] ? 0.01 : 0.02));
          }
          Sampled<Event> kept = subtask.offer(new Event("key", i, i, 0));
          count += kept == null ? 0 : kept.weight();
          if (trigger.equals("sample") ? kept != null : input.nextInt(50) == 0) {
            Arrays.fill(lowered, i + 1 + delay, i + 51 + delay, true);
          }
        }
      }
      counts.addValue(count / records - 1);
    }

    double error = counts.getStandardDeviation() / Math.sqrt(runs);
    System.out.printf(
        Locale.ROOT,
        "MEASURED %s after the %s, delay %d: bias %+.2f%% +- %.2f%%%n",
        method,
        trigger,
        delay,
        100 * counts.getMean(),
        100 * error);
    assertThat(Math.abs(counts.getMean()) > MOST_ERRORS * error).isEqualTo(biased);
  }

  private static Rule share(double share) {
    return Rule.named("all").atRate(share);
  }
}
