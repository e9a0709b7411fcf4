package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;

/**
 * Answers a grouped question from records that come one by one, and are too many to hold in a list.
 *
 * @param <T> the type of the records
 */
@Internal
public final class GroupEstimates<T> {
  /** The most strata, keys or values that one group keeps apart. */
  private static final int LIMIT = 100_000;

  private final Estimator<T> estimator;
  private final EstimateAccumulator accumulator;

  public GroupEstimates(GroupedEstimator<T> grouped) {
    estimator = grouped.forAccumulator();
    accumulator = Accumulators.start(estimator, LIMIT);
  }

  public void add(Sampled<? extends T> record) {
    accumulator.add(estimator, record);
  }

  public Groups groups() {
    return Groups.of(accumulator, estimator);
  }
}
