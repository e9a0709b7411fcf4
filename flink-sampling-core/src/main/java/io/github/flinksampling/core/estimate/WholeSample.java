package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sample;
import java.util.function.UnaryOperator;

/** What a {@link Sample} knows of its estimates that its records cannot show. */
final class WholeSample {
  private WholeSample() {}

  /** Makes an estimate exact if nothing was left out, and unreliable if the sample is suspect. */
  static UnaryOperator<Estimate> verdict(Iterable<?> records, Estimator<?> estimator) {
    if (!(records instanceof Sample)) {
      return UnaryOperator.identity();
    }
    Sample<?> sample = (Sample<?>) records;
    if (sample.isSuspect() && estimator.questions().get(0).counts == null) {
      return WholeSample::unreliable;
    }
    boolean complete =
        estimator.questions().stream().noneMatch(Question::isCalibrated)
            && !sample.comesFromASample()
            && sample.count() == sample.size()
            && sample.stream().allMatch(record -> record.probability() == 1);
    return complete ? WholeSample::exact : UnaryOperator.identity();
  }

  static boolean isSuspect(Iterable<?> records) {
    return records instanceof Sample && ((Sample<?>) records).isSuspect();
  }

  private static Estimate exact(Estimate estimate) {
    return estimate.isBounded() ? intervalsOf(estimate).exact(estimate.value()) : estimate;
  }

  static Estimate unreliable(Estimate estimate) {
    return intervalsOf(estimate)
        .between(
            estimate.value(), estimate.standardError(), estimate.lower(), estimate.upper(), false);
  }

  private static Intervals intervalsOf(Estimate estimate) {
    return new Intervals(estimate.confidence(), estimate.sampleSize());
  }
}
