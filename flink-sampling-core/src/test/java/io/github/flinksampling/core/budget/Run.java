package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Coverage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** What a budget makes of some records. Periods are numbered from time 0. */
final class Run {
  /** A budget of some kind or release. */
  interface Rule {
    double probabilityOf(long time, long group, double weight, double cost);
  }

  private final double target;
  private final long periodMillis;
  private final long[] times;
  private final int[] groups;
  private final double[] costs;
  private final double[] probabilities;

  Run(
      double target,
      Rule rule,
      long periodMillis,
      long[] times,
      int[] groups,
      double[] weights,
      double[] costs) {
    this.target = target;
    this.periodMillis = periodMillis;
    this.times = times;
    this.groups = groups;
    this.costs = costs;
    probabilities = new double[times.length];
    Arrays.setAll(
        probabilities, i -> rule.probabilityOf(times[i], groups[i], weights[i], costs[i]));
  }

  double[] probabilities() {
    return probabilities;
  }

  long periodOf(int record) {
    return Math.floorDiv(times[record], periodMillis);
  }

  /** Decides as the operators do, and passes on the numbers of the selected records. */
  void draw(long seed, IntConsumer selected) {
    Ids ids = new Ids(seed);
    for (int i = 0; i < times.length; i++) {
      if (ids.offer(probabilities[i])) {
        selected.accept(i);
      }
    }
  }

  /** How many records are selected in each period, up to that of the last record. */
  int[] selected(long seed) {
    int[] selected = new int[(int) periodOf(times.length - 1) + 1];
    draw(seed, i -> selected[(int) periodOf(i)]++);
    return selected;
  }

  /** The relative error of the estimated count. */
  double error(long seed) {
    double[] estimate = {0};
    draw(seed, i -> estimate[0] += 1 / probabilities[i]);
    return estimate[0] / times.length - 1;
  }

  /** The sums of probability times cost of the periods {@code from} to {@code to - 1}. */
  double[] spent(int from, int to) {
    return sums(from, to, i -> probabilities[i] * costs[i]);
  }

  /** The same over the target. */
  DoubleSummaryStatistics kept(int from, int to) {
    return Arrays.stream(spent(from, to)).map(sum -> sum / target).summaryStatistics();
  }

  double spentOn(int group, int period) {
    return sums(period, period + 1, i -> groups[i] == group ? probabilities[i] * costs[i] : 0)[0];
  }

  /** The standard error of a period's count, where equal probabilities that keep as many give 1. */
  double relativeError(int from, int to) {
    return judge(IntStream.range(from, to).toArray()).error;
  }

  /** Over some periods: the mean spending over the target, and the relative error. */
  record Score(double kept, double error) {}

  /** The periods must be in rising order. Silent ones do not count. */
  Score judge(int[] periods) {
    int to = periods[periods.length - 1] + 1;
    double[] counts = sums(0, to, i -> 1);
    double[] kept = sums(0, to, i -> probabilities[i]);
    double[] spent = spent(0, to);
    double[] variances = sums(0, to, i -> 1 / probabilities[i] - 1);
    int[] judged = Arrays.stream(periods).filter(period -> counts[period] > 0).toArray();
    double variance = mean(judged, period -> variances[period] / Math.pow(counts[period], 2));
    return new Score(
        mean(judged, period -> spent[period]) / target,
        Math.sqrt(variance * mean(judged, period -> kept[period])));
  }

  private static double mean(int[] periods, IntToDoubleFunction value) {
    return Arrays.stream(periods).mapToDouble(value).average().orElseThrow();
  }

  /** How the intervals for these periods' counts fare over so many seeds. */
  Coverage coverage(int[] periods, int seeds) {
    double[] counts = sums(0, periods[periods.length - 1] + 1, i -> 1);
    Coverage coverage = new Coverage();
    for (int seed = 1; seed <= seeds; seed++) {
      Map<Long, List<Sampled<Integer>>> samples = new HashMap<>();
      draw(
          seed,
          i ->
              samples
                  .computeIfAbsent(periodOf(i), period -> new ArrayList<>())
                  .add(Sampled.of(i, probabilities[i])));
      for (int period : periods) {
        if (counts[period] > 0) {
          List<Sampled<Integer>> sample = samples.getOrDefault((long) period, List.of());
          coverage.add(Estimator.<Integer>count().estimate(sample), counts[period]);
        }
      }
    }
    return coverage;
  }

  private double[] sums(int from, int to, IntToDoubleFunction value) {
    double[] sums = new double[to - from];
    for (int i = 0; i < times.length; i++) {
      if (from <= periodOf(i) && periodOf(i) < to) {
        sums[(int) (periodOf(i) - from)] += value.applyAsDouble(i);
      }
    }
    return sums;
  }
}
