package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/** How many records a period has had, and whether they came at an even pace. */
final class Arrivals {
  static final int WORDS = 3;
  static final long MOST = 1L << 60;

  /** Even arrivals are typically off their schedule by less than this part of the time. */
  static final double EVEN_WITHIN = 0.035;

  private long count;
  private double sumOfElapsedSquared;
  private double sumOfElapsedByRank;

  /** So many records at unknown times. */
  Arrivals(long count) {
    this.count = count;
  }

  Arrivals(Words words) {
    count = words.nextLong("a period's count", 0, MOST);
    double n = (double) count;
    sumOfElapsedSquared = words.nextDouble("a period's sum of squared times", 0, n);
    sumOfElapsedByRank = words.nextDouble("a period's sum of ranked times", 0, n * n);
  }

  void save(LongBuffer out) {
    out.put(count).put(Words.of(sumOfElapsedSquared)).put(Words.of(sumOfElapsedByRank));
  }

  /** Counts a record that is stamped so far into its period, from 0 to 1. */
  void add(double elapsed) {
    count++;
    sumOfElapsedSquared += elapsed * elapsed;
    sumOfElapsedByRank += elapsed * (double) count;
  }

  long count() {
    return count;
  }

  /** Whether the i-th of n records came at about i / n of this part of the period. */
  boolean areEvenUntil(double elapsed) {
    double n = (double) count;
    double meanSquaredMisfit =
        elapsed * elapsed / 3
            - 2 * elapsed * sumOfElapsedByRank / (n * n)
            + sumOfElapsedSquared / n;
    // Chance alone gives random arrivals 1 / (6 n) on average, and rarely 1 / n.
    return meanSquaredMisfit < elapsed * elapsed * (EVEN_WITHIN * EVEN_WITHIN + 1 / n);
  }
}
