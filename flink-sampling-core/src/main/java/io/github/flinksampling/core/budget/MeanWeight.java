package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * The mean of a round's weights so far. A heavy record counts for no more than the weight that
 * makes it certain, and a light one for no less than the weight that reaches the floor.
 *
 * <p>The heaviest weight is held apart and counts for no more than all the others. So neither a
 * huge first record nor the mean of a heavier round before can starve the rest.
 */
final class MeanWeight {
  static final int WORDS = 4;

  /** Weights are held to this range, in which sums stay finite. */
  private static final double LIGHTEST = 1e-280;

  private static final double HEAVIEST = 1e280;

  /** A certain record of so many times the mean is an outlier. */
  private static final double OUTLIER = 10;

  /** So many outliers in close succession mean that the weights have changed scale. */
  private static final double NEW_SCALE = 4;

  private double heaviest;
  private double others;
  private long otherCount;
  private double outliers;

  void restore(Words words) {
    heaviest = words.nextDouble("the heaviest weight", 0, 2 * HEAVIEST);
    otherCount = words.nextLong("the number of weights", 0, Ledgers.FARTHEST);
    others =
        words.nextDouble(
            "the sum of weights", LIGHTEST / 2 * otherCount, 2 * HEAVIEST * otherCount);
    outliers = words.nextDouble("the excess of outliers", 0, NEW_SCALE + 1);
  }

  void save(LongBuffer out) {
    out.put(Words.of(heaviest)).put(otherCount).put(Words.of(others)).put(Words.of(outliers));
  }

  /** Begins a round, with the mean so far as its first weight. */
  void renew() {
    heaviest = otherCount == 0 ? heaviest : others / otherCount;
    forgetOthers();
  }

  private void forgetOthers() {
    others = 0;
    otherCount = 0;
    outliers = 0;
  }

  /** Adds a positive weight that is sampled at this rate, and returns it over the mean. */
  double add(double recordWeight, double rate) {
    // A short cut for equal weights.
    if (recordWeight == heaviest && heaviest > 0 && others == heaviest * otherCount) {
      others = heaviest * ++otherCount;
      return 1;
    }
    double weight = Math.max(LIGHTEST, Math.min(HEAVIEST, recordWeight));
    double lighter = Math.min(weight, heaviest);
    heaviest = Math.max(weight, heaviest);
    if (lighter == 0) {
      return 1;
    }
    if (outliers >= NEW_SCALE) {
      forgetOthers();
    }
    double mean = otherCount == 0 ? lighter : others / otherCount;
    double certain = rate < 1 ? mean / rate : mean * OUTLIER;
    boolean outlier = lighter > certain && lighter > mean * OUTLIER;
    outliers = outlier ? outliers + 1 : Math.max(0, outliers - 1 / OUTLIER - 2 * rate);
    others += Math.max(Budget.FLOOR * mean, Math.min(lighter, certain));
    otherCount++;
    return weight / (others + Math.min(heaviest, Math.min(others, certain))) * (otherCount + 1);
  }

  /** Adds a weight that is bounded already, and returns the mean. */
  double addInFull(double weight) {
    others += Math.max(LIGHTEST, weight);
    return others / ++otherCount;
  }
}
