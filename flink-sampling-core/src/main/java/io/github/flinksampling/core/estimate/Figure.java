package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;

/** The accumulator of a single {@link Question}. Differences and groups are made of these. */
interface Figure extends Groupable {
  <T> void add(Question<T> question, Sampled<? extends T> record);

  @Override
  default <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    add(only(estimator), record);
  }

  Estimate estimate(Question<?> question);

  @Override
  default Estimate estimate(Estimator<?> estimator) {
    return estimate(only(estimator));
  }

  void completeFrom(Figure whole, Question<?> question);

  @Override
  default void completeFrom(Groupable whole, Estimator<?> estimator) {
    completeFrom((Figure) whole, only(estimator));
  }

  private static <T> Question<T> only(Estimator<T> estimator) {
    Question.checkSame(estimator.grouping() == null);
    return estimator.question();
  }
}
