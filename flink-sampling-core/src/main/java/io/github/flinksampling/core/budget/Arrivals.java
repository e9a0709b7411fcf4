package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/** How many records a period has had, and whether they came at an even pace. */
final class Arrivals {
  static final int WORDS = 3;
  static final double MOST = 0x1p60;

  /** Even arrivals are typically off their schedule by less than this part of the time. */
  static final double EVEN_WITHIN = 0.035;

  private double count;
  private double sumOfElapsedSquared;
  private double sumOfElapsedByRank;

  /** So many records at unknown times. */
  Arrivals(double count) {
    this.count = count;
  }

  /** Reads what follows the count. */
  Arrivals(double count, Words words) {
    this.count = count;
    sumOfElapsedSquared = words.nextDouble("a period's sum of squared times", 0, count);
    sumOfElapsedByRank = words.nextDouble("a period's sum of ranked times", 0, count * count);
  }

  Arrivals(Words words) {
    this(words.nextDouble("a period's count", 0, MOST), words);
  }

  void save(LongBuffer out) {
    out.put(Words.of(count)).put(Words.of(sumOfElapsedSquared)).put(Words.of(sumOfElapsedByRank));
  }

  /** Counts a record that is stamped so far into its period, from 0 to 1. */
  void add(double elapsed) {
    count++;
    sumOfElapsedSquared += elapsed * elapsed;
    sumOfElapsedByRank += elapsed * count;
  }

  double count() {
    return count;
  }

  /** Whether the i-th of n records came at about i / n of this part of the period. */
  boolean areEvenUntil(double elapsed) {
    double meanSquaredMisfit =
        elapsed * elapsed / 3
            - 2 * elapsed * sumOfElapsedByRank / (count * count)
            + sumOfElapsedSquared / count;
    // Chance alone gives random arrivals 1 / (6 n) on average, and rarely 1 / n.
    return meanSquaredMisfit < elapsed * elapsed * (EVEN_WITHIN * EVEN_WITHIN + 1 / count);
  }

  /** The forecast that another period will be like this one. */
  Forecast repeated() {
    return new Forecast(count, areEvenUntil(1));
  }
}
