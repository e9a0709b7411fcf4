package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.immediate.Ids;
import java.time.Duration;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** What a budget makes of some records. Periods are numbered from time 0. */
final class Run {
  private final double target;
  private final boolean shared;
  private final long periodMillis;
  private final long[] times;
  private final int[] groups;
  private final double[] weights;
  private final double[] probabilities;
  private boolean hasLateDraws;

  Run(
      double target,
      boolean shared,
      long periodMillis,
      long[] times,
      int[] groups,
      double[] weights) {
    this.target = target;
    this.shared = shared;
    this.periodMillis = periodMillis;
    this.times = times;
    this.groups = groups;
    this.weights = weights;
    probabilities = new double[times.length];
    replay(0, record -> {});
  }

  double[] probabilities() {
    return probabilities;
  }

  long periodOf(int record) {
    return Math.floorDiv(times[record], periodMillis);
  }

  /** Decides as the operators do, and passes on the numbers of the selected records. */
  void draw(long seed, IntConsumer selected) {
    if (hasLateDraws) {
      replay(seed, selected);
      return;
    }
    Ids ids = new Ids(seed);
    for (int i = 0; i < times.length; i++) {
      if (ids.offer(probabilities[i])) {
        selected.accept(i);
      }
    }
  }

  private void replay(long seed, IntConsumer selected) {
    Budget plain = new Budget(target, Duration.ofMillis(periodMillis));
    SharedBudget between = new SharedBudget(target, Duration.ofMillis(periodMillis));
    LateDraws late = shared ? between.lateDraws() : plain.lateDraws();
    Ids ids = new Ids(seed);
    for (int i = 0; i < times.length; i++) {
      probabilities[i] =
          shared
              ? between.probabilityOf(times[i], groups[i], weights[i])
              : plain.probabilityOf(times[i], weights[i]);
      hasLateDraws |= late.isDue();
      if (late.isDue() ? late.draw(() -> seed) : ids.offer(probabilities[i])) {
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

  /** The largest number selected in any period. */
  int mostSelected(long seed) {
    Map<Long, Integer> selected = new HashMap<>();
    draw(seed, i -> selected.merge(periodOf(i), 1, Integer::sum));
    return selected.values().stream().max(Integer::compare).orElse(0);
  }

  /** The relative error of the estimated count. */
  double error(long seed) {
    double[] estimate = {0};
    draw(seed, i -> estimate[0] += 1 / probabilities[i]);
    return estimate[0] / times.length - 1;
  }

  /** The sums of probabilities of the periods {@code from} to {@code to - 1}. */
  double[] spent(int from, int to) {
    return sums(from, to, i -> probabilities[i]);
  }

  /** The same over the target. */
  DoubleSummaryStatistics kept(int from, int to) {
    return Arrays.stream(spent(from, to)).map(sum -> sum / target).summaryStatistics();
  }

  double spentOn(int group, int period) {
    return sums(period, period + 1, i -> groups[i] == group ? probabilities[i] : 0)[0];
  }

  /** The standard error of a period's count, where equal probabilities that keep as many give 1. */
  double relativeError(int from, int to) {
    double[] counts = sums(from, to, i -> 1);
    double[] variances = sums(from, to, i -> 1 / probabilities[i] - 1);
    double meanVariance =
        IntStream.range(0, to - from)
            .mapToDouble(i -> variances[i] / (counts[i] * counts[i]))
            .average()
            .orElseThrow();
    return Math.sqrt(meanVariance * kept(from, to).getAverage() * target);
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
