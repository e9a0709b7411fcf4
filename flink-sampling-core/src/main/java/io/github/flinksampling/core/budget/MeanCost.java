package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * What a record has lately cost, on average. One record can at most double it, so a huge one does
 * not starve those that follow.
 */
final class MeanCost {
  static final int WORDS = 2;

  /** Costs are held to this range, in which sums and quotients stay finite. */
  static final double LEAST = 1e-100;

  static final double MOST = 1e100;

  /** It follows about this part of a period's records. */
  private static final double MEMORY = 1.0 / 8;

  private static final double FEWEST_REMEMBERED = 16;

  private double mean = LEAST;
  private double records;

  /** Until there is a mean, the record at hand stands for it. */
  double or(double cost) {
    return records == 0 ? Math.max(LEAST, cost) : mean;
  }

  boolean isSettledAt(double cost) {
    return cost == mean && records >= FEWEST_REMEMBERED;
  }

  /** Adds a record that counts so many times, and returns the cost that it is counted with. */
  double add(double cost, double likelihood, double periodCount) {
    if (isSettledAt(cost)) {
      return cost;
    }
    double most = records == 1 ? 2 * Math.min(mean, cost) : mean == LEAST ? MOST : 2 * mean;
    double memory = Math.max(MEMORY * periodCount, FEWEST_REMEMBERED * Math.max(1, likelihood));
    double weight = records == 0 ? 1 : likelihood;
    records = Math.min(records + weight, memory);
    double step = weight / records;
    double counted = Math.max(0, Math.min(cost, mean + (most - mean) / step));
    mean = Math.max(LEAST, Math.min(most, mean + (cost - mean) * step));
    return counted;
  }

  void save(LongBuffer out) {
    out.put(Words.of(mean)).put(Words.of(records));
  }

  void restore(Words words) {
    mean = words.nextDouble("the mean cost", LEAST, 2 * MOST);
    records = words.nextDouble("the records behind the mean cost", 0, Double.MAX_VALUE);
  }
}
