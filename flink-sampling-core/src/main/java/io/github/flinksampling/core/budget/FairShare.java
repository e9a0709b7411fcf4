package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;

/** The level at which a period's groups, each cut to that level, add up to the target. */
final class FairShare {
  static final int WORDS = 2;

  /** The level is found anew when late records have made the period so many times as large. */
  private static final double OUTGROWN = 1.25;

  /** 0 if no group is known. */
  final double level;

  private final long periodCount;

  /** From the counts, in rising order, of those of the period's groups that are known. */
  FairShare(double target, long[] counts, long periodCount) {
    this.periodCount = periodCount;
    double left = target * Math.min(1, (double) Arrays.stream(counts).sum() / periodCount);
    int whole = 0;
    while (whole < counts.length && counts[whole] <= left / (counts.length - whole)) {
      left -= counts[whole++];
    }
    // If all fit, there is no such level. Equal parts are what each is sure of.
    double equalPart = counts.length == 0 ? 0 : target / counts.length;
    level = whole == counts.length ? equalPart : left / (counts.length - whole);
  }

  FairShare(Words words, double target) {
    level = words.nextDouble("the fair share", 0, 2 * target);
    periodCount = words.nextLong("the count behind the fair share", 1, Arrivals.MOST);
  }

  void save(LongBuffer out) {
    out.put(Words.of(level)).put(periodCount);
  }

  boolean isOutgrownAt(long count) {
    return count > OUTGROWN * periodCount;
  }
}
