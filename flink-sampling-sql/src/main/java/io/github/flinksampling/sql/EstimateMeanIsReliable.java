package io.github.flinksampling.sql;

/**
 * {@code ESTIMATE_MEAN_IS_RELIABLE}: whether the interval of {@link EstimateMean}, given the same
 * arguments, can be trusted.
 *
 * @since 0.2.0
 */
public final class EstimateMeanIsReliable extends ReliabilityAggregate {
  private static final long serialVersionUID = 1L;

  @Override
  Question question() {
    return Question.MEAN;
  }
}
