package io.github.flinksampling.sql;

/**
 * {@code ESTIMATE_COUNT_IS_RELIABLE}: whether the interval of {@link EstimateCount}, given the same
 * arguments, can be trusted.
 *
 * @since 0.2.0
 */
public final class EstimateCountIsReliable extends ReliabilityAggregate {
  private static final long serialVersionUID = 1L;

  @Override
  Question question() {
    return Question.COUNT;
  }
}
