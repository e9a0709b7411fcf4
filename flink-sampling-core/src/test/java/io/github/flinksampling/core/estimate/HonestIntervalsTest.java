package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Traffic.Call;
import io.github.flinksampling.core.estimate.Traffic.Policy;
import io.github.flinksampling.core.estimate.Traffic.Shape;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Rotation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * In every cell of populations &times; policies &times; questions, at most 7% of the runs miss
 * while marked reliable. Each run has its own sample, and each ten runs their own population and
 * rates. Taking the runs as independent, a cell at exactly 7% fails with probability 1e-4.
 */
class HonestIntervalsTest {
  private static final int CALLS = 30_000;
  private static final int RUNS_PER_POPULATION = 10;

  @Test
  void everyCellInBrief() {
    for (Shape shape : Shape.values()) {
      for (Policy policy : Policy.values()) {
        assertHonest(shape, policy, 40);
      }
    }
  }

  static List<Arguments> shapesAndPolicies() {
    return Rotation.of(List.of(Shape.values()), List.of(Policy.values()));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("shapesAndPolicies")
  void everyCell(Shape shape, Policy policy) {
    assertHonest(shape, policy, 600);
  }

  @Tag("slow")
  @Test
  void theCheckRejectsIntervalsThatAreAQuarterTooNarrow() {
    UnaryOperator<Estimate> narrowed =
        e ->
            new Intervals(0.95, 1)
                .between(
                    e.value(),
                    1,
                    (e.value() + 3 * e.lower()) / 4,
                    (e.value() + 3 * e.upper()) / 4,
                    e.isReliable());
    assertThat(score(Shape.SIGNED, Policy.FLAT, 600, narrowed).get("mean").missedWhileReliable())
        .isGreaterThan(bar(600));
  }

  private static void assertHonest(Shape shape, Policy policy, int runs) {
    Map<String, Double> silentMisses = new LinkedHashMap<>();
    Map<String, Coverage> scores = score(shape, policy, runs, UnaryOperator.identity());
    scores.forEach(
        (question, coverage) -> {
          String cell = shape + ", " + policy + ", " + question;
          silentMisses.put(cell, coverage.report(cell).missedWhileReliable());
        });
    // Marking everything would pass too.
    assertThat(scores.values())
        .as(shape + ", " + policy)
        .anyMatch(coverage -> coverage.unreliable() < 0.8);
    silentMisses.values().removeIf(share -> share <= bar(runs));
    assertThat(silentMisses).isEmpty();
  }

  private static double bar(int runs) {
    return new BinomialDistribution(null, runs, 0.07).inverseCumulativeProbability(1 - 1e-4)
        / (double) runs;
  }

  private static Map<String, Coverage> score(
      Shape shape, Policy policy, int runs, UnaryOperator<Estimate> change) {
    Random random = new Random(100L * shape.ordinal() + policy.ordinal());
    Map<String, Coverage> scores = new LinkedHashMap<>();
    for (int done = 0; done < runs; done += RUNS_PER_POPULATION) {
      List<Call> calls = shape.generate(CALLS, random);
      LongFunction<List<Sampled<Call>>> design = policy.over(calls, random);
      List<List<Sampled<Call>>> samples =
          random.longs(RUNS_PER_POPULATION).mapToObj(design).toList();
      for (Asked asked : questions(calls, policy)) {
        Coverage coverage = scores.computeIfAbsent(asked.name, unused -> new Coverage());
        samples.forEach(
            sample -> coverage.add(change.apply(asked.estimator.estimate(sample)), asked.truth));
      }
    }
    return scores;
  }

  private record Asked(String name, Estimator<Call> estimator, double truth) {}

  /** The truths are worked out without the estimators. */
  private static List<Asked> questions(List<Call> calls, Policy policy) {
    double[] sorted = calls.stream().mapToDouble(Call::value).sorted().toArray();
    int n = sorted.length;
    double slow = sorted[n * 97 / 100];
    Estimator<Call> total = Estimator.total(Call::value);
    Estimator<Call> mean = Estimator.mean(Call::value);
    Estimator<Call> errorRate = Estimator.mean(call -> call.error() ? 1 : 0);
    Subset<Call> all = call -> true;
    Subset<Call> isSlow = call -> call.value() >= slow;
    Subset<Call> third = call -> call.endpoint() == 2;
    Subset<Call> earlier = call -> !call.recent();
    return List.of(
        new Asked("total", total, sum(calls, all)),
        new Asked("mean", mean, sum(calls, all) / n),
        new Asked(
            "ratio",
            Estimator.ratio(Call::value, Call::size),
            sum(calls, all) / calls.stream().mapToDouble(Call::size).sum()),
        new Asked("median", Estimator.quantile(Call::value, 0.5), sorted[(n - 1) / 2]),
        new Asked(
            "p90",
            Estimator.quantile(Call::value, 0.9),
            sorted[(int) Math.ceil(0.9 * n - 1e-6) - 1]),
        new Asked(
            "p99",
            Estimator.quantile(Call::value, 0.99),
            sorted[(int) Math.ceil(0.99 * n - 1e-6) - 1]),
        new Asked("slow count", Estimator.<Call>count().where(isSlow), count(calls, isSlow)),
        new Asked("slow total", total.where(isSlow), sum(calls, isSlow)),
        new Asked(
            "fast share",
            Estimator.mean(call -> isSlow.contains(call) ? 0 : 1),
            1 - count(calls, isSlow) / n),
        new Asked("group total", total.where(third), sum(calls, third)),
        new Asked("group mean", mean.where(third), sum(calls, third) / count(calls, third)),
        new Asked("error rate", errorRate, count(calls, Call::error) / n),
        new Asked(
            "error rate, declared",
            policy == Policy.TIERS
                ? errorRate.alwaysKept(Call::error)
                : Estimator.share(Call::error),
            count(calls, Call::error) / n),
        new Asked(
            "difference of totals",
            Estimator.difference(total.where(Call::recent), total.where(earlier)),
            sum(calls, Call::recent) - sum(calls, earlier)),
        new Asked(
            "difference of means",
            Estimator.difference(mean.where(third), mean),
            sum(calls, third) / count(calls, third) - sum(calls, all) / n),
        new Asked(
            "p90 less median",
            Estimator.difference(
                Estimator.quantile(Call::value, 0.9), Estimator.quantile(Call::value, 0.5)),
            sorted[(int) Math.ceil(0.9 * n - 1e-6) - 1] - sorted[(n - 1) / 2]),
        new Asked("count", Estimator.count(), n));
  }

  private static double sum(List<Call> calls, Subset<Call> subset) {
    return calls.stream().filter(subset::contains).mapToDouble(Call::value).sum();
  }

  private static double count(List<Call> calls, Subset<Call> subset) {
    return calls.stream().filter(subset::contains).count();
  }
}
