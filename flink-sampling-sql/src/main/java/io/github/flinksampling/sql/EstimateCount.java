package io.github.flinksampling.sql;

/**
 * {@code ESTIMATE_COUNT(probability [, confidence])}: how many rows were sampled from, with an
 * interval. Takes bounded space.
 *
 * <p>Accepts retractions. Refuses a probability that is not above 0 and at most 1.
 */
public final class EstimateCount extends EstimateAggregate {
  private static final long serialVersionUID = 1L;

  @Override
  Question question() {
    return Question.COUNT;
  }
}
