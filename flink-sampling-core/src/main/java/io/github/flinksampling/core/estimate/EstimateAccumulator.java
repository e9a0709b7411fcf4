package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.util.stream.LongStream;

/**
 * The running state behind any estimate, for collections, windows and summaries alike. It holds no
 * function, so each call is given the estimator. A refused record changes nothing. {@link
 * Accumulators} lists the kinds.
 */
@Internal
public interface EstimateAccumulator {
  /** The most strata, keys or bins of values that stored state keeps apart. */
  int STORED_LIMIT = 2048;

  /** An empty accumulator whose state is bounded, and can be saved. */
  static EstimateAccumulator start(Estimator<?> estimator) {
    return Accumulators.start(estimator, STORED_LIMIT);
  }

  /**
   * The accumulator that saved these words.
   *
   * @throws CorruptStateException if none could have
   */
  static EstimateAccumulator restore(long[] saved) {
    return Accumulators.restore(saved);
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

  /**
   * Adds the other's records, leaving the other as it is. For the difference estimator each part
   * keeps its own two ends, which is right for separate samplers, and safe in any order of merging.
   */
  void merge(EstimateAccumulator other);

  /** The answer. Its confidence, variance method and known totals are chosen only now. */
  Estimate estimate(Estimator<?> estimator);

  /** Appends the whole state, beginning with a word that names its kind. */
  void save(LongStream.Builder out);

  /** The whole state. */
  default long[] save() {
    LongStream.Builder out = LongStream.builder();
    save(out);
    return out.build().toArray();
  }

  /** An independent accumulator in the same state. */
  default EstimateAccumulator copy() {
    return restore(save());
  }
}
