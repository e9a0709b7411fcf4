package io.github.flinksampling.core.estimate;

/** Reads from {@link Sums} the error of a combination of its terms, and the interval for it. */
final class ErrorReader {
  private final Sums sums;
  private final boolean stratified;
  private final boolean differences;
  private final Intervals intervals;

  ErrorReader(Sums sums, boolean stratified, Variance variance, Intervals intervals) {
    this.sums = sums;
    this.stratified = stratified;
    this.intervals = intervals;
    differences = !stratified && variance == Variance.DIFFERENCE;
  }

  /** Each coefficient that was fitted to the sample costs a degree of freedom. */
  Estimate interval(double value, double[] direction, double divisor, int fitted, boolean sound) {
    long keys = sums.keys.units();
    long units = keys > 0 ? keys : sums.tally.uncertainMembers;
    if (units <= fitted) {
      return intervals.unbounded(value);
    }
    Spread ofKeys = ofKeys(direction);
    Spread coins = sums.coins.along(direction).plus(ofKeys);
    Spread ofRecords = ofRecords(direction);
    Spread spread = ofRecords.plus(ofKeys);
    double inflation = differences ? Differences.inflation(sums.tally.largestProbability) : 1;
    double degrees = (double) units - fitted;
    double variance = (ofRecords.variance * inflation + ofKeys.variance) * (1 + fitted / degrees);
    // The Poisson sum is not a spread about a fitted mean, so it calls for no Student's t.
    boolean normal = fitted == 0 && !differences && !stratified;
    return intervals.skewed(
        value,
        Math.sqrt(variance) / Math.abs(divisor),
        spread.slope() / divisor,
        normal ? Double.POSITIVE_INFINITY : degrees,
        sound && Intervals.isSpreadWidely(coins, units) && Intervals.isSpreadWidely(spread, units));
  }

  Spread byCoins(double[] direction) {
    return sums.coins.along(direction).plus(ofKeys(direction));
  }

  Spread byDesign(double[] direction) {
    return ofRecords(direction).plus(ofKeys(direction));
  }

  Spread ofKeys(double[] direction) {
    return sums.keys.along(position -> direction);
  }

  private Spread ofRecords(double[] direction) {
    if (stratified) {
      return sums.strata.along(direction, sums.coins.along(direction));
    }
    return differences ? sums.differences.along(direction) : sums.coins.along(direction);
  }
}
