package io.github.flinksampling.core.estimate;

/** An accumulator that can stand for one group of a sample, having seen only its members. */
interface Groupable extends EstimateAccumulator {
  /** Notes an uncertain record of another group, for the method that compares neighbours. */
  default void addGap() {}

  /** Takes what it needs of the other records from the same question about the whole sample. */
  void completeFrom(Groupable whole, Estimator<?> estimator);
}
