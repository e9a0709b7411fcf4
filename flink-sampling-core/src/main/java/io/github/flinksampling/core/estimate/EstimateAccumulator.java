package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;

/**
 * The running state behind an estimate, for collections, windows and the command line alike. It
 * holds no function, so each call is given the estimator. A refused record changes nothing.
 *
 * <p>The first saved word names the kind: -1 for {@link Sums}, -2 for {@link Distribution} and -3
 * for {@link DistinctKeys}. Release 0.1.0 stored sums only, and began with a count.
 */
@Internal
public interface EstimateAccumulator {
  /** The most strata, keys or bins of values that stored state keeps apart. */
  int STORED_LIMIT = 2048;

  /** An empty accumulator whose state is bounded, and can be saved. */
  static EstimateAccumulator start(Estimator<?> estimator) {
    return estimator.start(STORED_LIMIT);
  }

  /**
   * The accumulator that saved these words.
   *
   * @throws CorruptStateException if none could have
   */
  static EstimateAccumulator restore(long[] saved) {
    Words words = new Words(saved);
    EstimateAccumulator accumulator =
        saved.length > 0 && saved[0] >= 0 ? Sums.restoreFirstRelease(words) : restoreByKind(words);
    words.end();
    return accumulator;
  }

  private static EstimateAccumulator restoreByKind(Words words) {
    long kind = words.nextLong("the kind of estimate", DistinctKeys.TAG, Sums.TAG);
    if (kind == Sums.TAG) {
      return Sums.restore(words);
    }
    return kind == Distribution.TAG ? Distribution.restore(words) : DistinctKeys.restore(words);
  }

  /** The answer, NaN and unbounded, where no accumulator has seen all the records. */
  static Estimate unanswered(Estimator<?> estimator) {
    return new Intervals(estimator.confidence(), 0).unbounded(Double.NaN);
  }

  /**
   * Adds a sampled record as the estimator sees it.
   *
   * @throws IllegalStateException if this state was begun for another kind of question
   */
  <T> void add(Estimator<T> estimator, Sampled<? extends T> record);

  /** Notes a sampled record outside the subset without reading it, which calibration would need. */
  void skip(double probability);

  /**
   * Adds the other's records, leaving the other as it is. For the difference estimator each part
   * keeps its own two ends, which is right for separate samplers, and safe in any order of merging.
   */
  void merge(EstimateAccumulator other);

  /** The answer. Its confidence, variance method and known totals are chosen only now. */
  Estimate estimate(Estimator<?> estimator);

  /** The whole state. */
  long[] save();

  /** An independent accumulator in the same state. */
  default EstimateAccumulator copy() {
    return restore(save());
  }
}
