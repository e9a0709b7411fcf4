package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.report.Effort;
import java.io.Serializable;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;

/** The keys of a job's records, from 0 to {@code count - 1}. */
record Keys(int count, boolean zipf) implements Serializable {
  /** A prime: stepping by it visits every key in turn, and scatters them. */
  private static final int STEP = 611_953;

  /** Each as often as the others, and as far from its last record as can be. */
  static Keys inTurn(int count) {
    return new Keys(count, false);
  }

  /**
   * Each once, so that all have state. Then at random, the k-th with a chance in proportion to
   * about 1 / k.
   */
  static Keys zipf(int count) {
    return new Keys(count, true);
  }

  Keys scaled(Effort effort) {
    return new Keys(effort.scaled(count), zipf);
  }

  IntSupplier sequence() {
    int step = STEP % count;
    int[] key = {0};
    IntSupplier inTurn = () -> key[0] += key[0] + step < count ? step : step - count;
    if (!zipf) {
      return inTurn;
    }
    SplittableRandom random = new SplittableRandom(1);
    double span = Math.log(2.0 * count + 1);
    long[] records = {0};
    return () ->
        records[0]++ < count
            ? inTurn.getAsInt()
            : (int) ((Math.exp(random.nextDouble() * span) - 1) / 2);
  }

  @Override
  public String toString() {
    return count + (zipf ? " keys of Zipf sizes" : " keys");
  }
}
