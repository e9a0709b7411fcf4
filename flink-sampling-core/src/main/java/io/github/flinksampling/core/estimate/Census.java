package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sample;

/** A sample that left nothing out, which only a {@link Sample} can prove. */
final class Census {
  private Census() {}

  static boolean holds(Iterable<?> records, Estimator<?> estimator) {
    if (!(records instanceof Sample)
        || estimator.questions().stream().anyMatch(Question::isCalibrated)) {
      return false;
    }
    Sample<?> sample = (Sample<?>) records;
    return !sample.comesFromASample()
        && sample.count() == sample.size()
        && sample.stream().allMatch(record -> record.probability() == 1);
  }

  static Estimate exact(Estimate estimate) {
    Intervals intervals = new Intervals(estimate.confidence(), estimate.sampleSize());
    return estimate.isBounded() ? intervals.exact(estimate.value()) : estimate;
  }
}
