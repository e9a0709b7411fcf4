package io.github.flinksampling.benchmarks.budget;

import io.github.flinksampling.core.budget.Budget;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongToDoubleFunction;

/** A way to give records of equal weight their probabilities. */
enum Rule {
  OURS("Budget"),
  /** The target over the previous period's count so far, as in Honeycomb's dynamic samplers. */
  LAST_RATE("last period's rate"),
  /** The target over the period's own count, which no stream can know in time. */
  HINDSIGHT("hindsight");

  final String title;

  Rule(String title) {
    this.title = title;
  }

  double[] probabilities(Shape shape, double target) {
    Map<Long, Integer> counts = new HashMap<>();
    LongToDoubleFunction rateOf = period -> Math.min(1, target / counts.getOrDefault(period, 1));
    Budget budget = new Budget(target, Duration.ofMillis(shape.periodMillis()));
    if (this == HINDSIGHT) {
      Arrays.stream(shape.times()).forEach(t -> counts.merge(shape.periodOf(t), 1, Integer::sum));
    }
    LongToDoubleFunction probabilityAt =
        switch (this) {
          case OURS -> time -> budget.probabilityOf(time, 1);
          case HINDSIGHT -> time -> rateOf.applyAsDouble(shape.periodOf(time));
          case LAST_RATE ->
              time -> {
                counts.merge(shape.periodOf(time), 1, Integer::sum);
                return rateOf.applyAsDouble(shape.periodOf(time) - 1);
              };
        };
    return Arrays.stream(shape.times()).mapToDouble(probabilityAt).toArray();
  }
}
