package io.github.flinksampling.sql;

/**
 * {@code ESTIMATE_SUM_IS_RELIABLE}: whether the interval of {@link EstimateSum}, given the same
 * arguments, can be trusted.
 *
 * @since 0.2.0
 */
public final class EstimateSumIsReliable extends ReliabilityAggregate {
  private static final long serialVersionUID = 1L;

  @Override
  Question question() {
    return Question.SUM;
  }
}
