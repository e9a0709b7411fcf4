package io.github.flinksampling.sql;

/**
 * {@code ESTIMATE_SUM(value, probability [, confidence])}: the total of a value over all the rows
 * that were sampled from (Horvitz and Thompson, 1952), with an interval. Takes bounded space.
 *
 * <p>Accepts retractions. Refuses a value that is not finite, and a probability that is not above 0
 * and at most 1.
 */
public final class EstimateSum extends EstimateAggregate {
  private static final long serialVersionUID = 1L;

  @Override
  Question question() {
    return Question.SUM;
  }
}
