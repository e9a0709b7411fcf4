package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.InvalidValueException;

/** Reads one estimator's answer, with its interval, from {@link Sums}. */
final class SumsReader {
  /** A known total that is further than this from its estimate belongs to other records. */
  private static final double MOST_ERRORS_FROM_KNOWN_TOTAL = 5;

  private final Sums sums;
  private final Tally tally;
  private final Estimator<?> estimator;
  private final Intervals intervals;
  private final double[] known;
  private final long keys;

  SumsReader(Sums sums, Estimator<?> estimator) {
    this.sums = sums;
    this.estimator = estimator;
    tally = sums.tally;
    intervals = new Intervals(estimator.confidence(), tally.members);
    known = estimator.knownTotals();
    keys = sums.keys.units();
  }

  Estimate estimate() {
    if (estimator.kind() == Estimator.Kind.RATIO) {
      return estimator.knownCount() > 0 ? total((double) checkedCount()) : ratio();
    }
    Estimate total = total(1);
    return estimator.kind() == Estimator.Kind.COUNT
        ? intervals.atLeast(tally.members, total)
        : total;
  }

  private long checkedCount() {
    long count = estimator.knownCount();
    if (count < tally.members) {
      throw new InvalidValueException(
          "The known count is " + count + ", but the sample alone has " + tally.members);
    }
    return count;
  }

  private Estimate total(double divisor) {
    double[] direction = sums.calibration.residualOf(1, 0);
    double value = calibrated(direction) / divisor;
    if (!Double.isFinite(value)) {
      return intervals.unbounded(Double.NaN);
    }
    return tally.allCertain()
        ? intervals.point(value)
        : interval(value, direction, divisor, known.length);
  }

  /** The variance is that of the ratio's linear approximation. */
  private Estimate ratio() {
    double[] ofDenominator = sums.calibration.residualOf(0, 1);
    double denominator = calibrated(ofDenominator);
    double ratio = calibrated(sums.calibration.residualOf(1, 0)) / denominator;
    if (!Double.isFinite(ratio)) {
      return intervals.unbounded(Double.NaN);
    }
    if (tally.allCertain()) {
      return intervals.point(ratio);
    }
    boolean signInDoubt =
        Math.abs(sums.totals[1]) < sums.absoluteDenominator
            && Math.abs(denominator)
                <= intervals.normalQuantile() * Math.sqrt(design(ofDenominator).variance);
    double[] direction = sums.calibration.residualOf(1, -ratio);
    boolean varies =
        sums.coins.varies()
            || ofKeys(direction).variance > 1e-24 * ratio * ofKeys(ofDenominator).variance * ratio;
    return signInDoubt || !varies
        ? intervals.unbounded(ratio)
        : interval(ratio, direction, denominator, known.length + 1);
  }

  /** The regression estimate: the residuals' estimated total, plus the known total of the fit. */
  private double calibrated(double[] direction) {
    double total = direction[0] * sums.totals[0] + direction[1] * sums.totals[1];
    for (int k = Terms.FIXED; k < direction.length; k++) {
      total += direction[k] * (sums.totals[k] - known[k - Terms.FIXED]);
    }
    return total;
  }

  /** Each coefficient that was fitted to the sample costs a degree of freedom. */
  private Estimate interval(double value, double[] direction, double divisor, int fitted) {
    long units = keys > 0 ? keys : tally.uncertainMembers;
    Spread ofKeys = ofKeys(direction);
    Spread coins = sums.coins.along(direction).plus(ofKeys);
    if (units <= fitted || (known.length > 0 && isRounding(coins.variance, direction))) {
      return intervals.unbounded(value);
    }
    Spread ofRecords = ofRecords(direction);
    Spread spread = ofRecords.plus(ofKeys);
    boolean differences = !estimator.isStratified() && estimator.variance() == Variance.DIFFERENCE;
    double inflation = differences ? Differences.inflation(tally.largestProbability) : 1;
    double degrees = (double) units - fitted;
    double variance = (ofRecords.variance * inflation + ofKeys.variance) * (1 + fitted / degrees);
    // The Poisson sum is not a spread about a fitted mean, so it calls for no Student's t.
    boolean normal = fitted == 0 && !differences && !estimator.isStratified();
    return intervals.skewed(
        value,
        Math.sqrt(variance) / Math.abs(divisor),
        spread.slope() / divisor,
        normal ? Double.POSITIVE_INFINITY : degrees,
        Intervals.isSpreadWidely(coins, units)
            && Intervals.isSpreadWidely(spread, units)
            && knownTotalsFit());
  }

  /** True where the known totals explain the variable wholly, as far as the sample shows. */
  private boolean isRounding(double variance, double[] direction) {
    double[] uncalibrated = new double[direction.length];
    System.arraycopy(direction, 0, uncalibrated, 0, Terms.FIXED);
    return variance <= sums.coins.roundingAlong(direction) + 1e-20 * ofKeys(uncalibrated).variance;
  }

  private boolean knownTotalsFit() {
    boolean fit = estimator.knownCount() == 0 || fits(1, (double) estimator.knownCount());
    for (int i = 0; i < known.length; i++) {
      fit &= fits(Terms.FIXED + i, known[i]);
    }
    return fit;
  }

  /** Only a sample that exceeds the known count contradicts it: light records are often missed. */
  private boolean fits(int term, double total) {
    double[] direction = new double[sums.totals.length];
    direction[term] = 1;
    double error = Math.sqrt(sums.coins.along(direction).plus(ofKeys(direction)).variance);
    double excess = sums.totals[term] - total;
    return (term < Terms.FIXED ? excess : Math.abs(excess))
        <= MOST_ERRORS_FROM_KNOWN_TOTAL * error + 1e-9 * Math.abs(total);
  }

  private Spread design(double[] direction) {
    return ofRecords(direction).plus(ofKeys(direction));
  }

  private Spread ofRecords(double[] direction) {
    if (estimator.isStratified()) {
      return sums.strata.along(direction, sums.coins.along(direction));
    }
    return estimator.variance() == Variance.POISSON
        ? sums.coins.along(direction)
        : sums.differences.along(direction);
  }

  private Spread ofKeys(double[] direction) {
    return sums.keys.along(position -> direction);
  }
}
