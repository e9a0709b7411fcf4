package io.github.flinksampling.core.estimate;

import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;

/** Turns a value and the moments of its error into an interval at one confidence level. */
final class Intervals {
  /** From here on Student's quantile is the normal one to four digits. */
  private static final double MANY_DEGREES = 100_000;

  private final double confidence;
  private final long sampleSize;

  Intervals(double confidence, long sampleSize) {
    this.confidence = checkConfidence(confidence);
    this.sampleSize = sampleSize;
  }

  static double checkConfidence(double confidence) {
    if (!(confidence > 0 && confidence < 1)) {
      throw new IllegalArgumentException(
          "The confidence must be above 0 and below 1, such as 0.95, but was " + confidence);
    }
    return confidence;
  }

  /** For a sample whose records were all certain. Others may have gone unseen. */
  Estimate point(double value) {
    return between(value, 0, value, value, false);
  }

  /** For a figure that is known to have missed no record. */
  Estimate exact(double value) {
    return new Estimate(value, 0, value, value, confidence, sampleSize, true);
  }

  /** Only a finite interval of some width can be reliable. */
  Estimate between(double value, double error, double lower, double upper, boolean reliable) {
    boolean usable = lower < upper && Double.isFinite(lower) && Double.isFinite(upper);
    return new Estimate(value, error, lower, upper, confidence, sampleSize, reliable && usable);
  }

  Estimate unbounded(double value) {
    double infinity = Double.POSITIVE_INFINITY;
    return between(value, infinity, -infinity, infinity, false);
  }

  /**
   * A score interval, like Wilson's for a proportion. A sample that misses the few large values has
   * both a low estimate and a low variance, so value &plusmn; z &middot; error falls short too
   * often. Here each candidate t is judged by the variance that would hold if it were true: (t -
   * value)&sup2; &le; quantile&sup2; &middot; error&sup2; + z&sup2; &middot; slope &middot; (t -
   * value).
   *
   * <p>Only the side that this lengthens is used. Shortening the other side trusts the sample's own
   * skew too much: a sample that happens to hold a very large value then misses from above.
   *
   * @param slope how fast the variance grows with the true value: third moment over second
   */
  Estimate skewed(
      double value, double error, double slope, double degreesOfFreedom, boolean reliable) {
    double z = normalQuantile();
    double shift = z * z * slope / 2;
    double plain = quantile(degreesOfFreedom) * error;
    double stretched = Math.hypot(plain, shift) + Math.abs(shift);
    double lower = value - (slope < 0 ? stretched : plain);
    double upper = value + (slope > 0 ? stretched : plain);
    return error > 0 && Double.isFinite(lower) && Double.isFinite(upper)
        ? between(value, error, lower, upper, reliable)
        : unbounded(value);
  }

  /** Stretches each side by what may have gone unseen, as by one more independent error. */
  Estimate widened(Estimate seen, Reach unseen, boolean reliable) {
    double value = seen.value();
    double lower = Math.min(seen.lower(), stretched(value, seen.lower(), -unseen.down));
    double upper = Math.max(seen.upper(), stretched(value, seen.upper(), unseen.up));
    if (!(lower < upper && Double.isFinite(upper - lower))) {
      return unbounded(value);
    }
    double error =
        seen.standardError() > 0 ? seen.standardError() : (upper - lower) / (2 * normalQuantile());
    return between(value, error, lower, upper, reliable);
  }

  private static double stretched(double value, double end, double reach) {
    return reach == 0 ? end : value + Math.copySign(Math.hypot(end - value, reach), reach);
  }

  /** Cuts off what the figure cannot be. */
  Estimate within(double least, double most, Estimate estimate) {
    double value = estimate.value();
    return Double.isNaN(value)
        ? estimate
        : between(
            value,
            estimate.standardError(),
            Math.max(estimate.lower(), Math.min(least, value)),
            Math.min(estimate.upper(), Math.max(most, value)),
            estimate.isReliable());
  }

  /** The most records that a sample can be expected to have, given that it has none: 3 at 95%. */
  double mostMissed() {
    return -Math.log1p(-confidence);
  }

  /**
   * Whether an error is spread over enough terms for its interval to hold. A sample of a power law
   * that misses the tail looks tamer the larger it is, so the bar rises with the size.
   */
  static boolean isSpreadWidely(Spread error, long terms) {
    return error.effectiveTerms() >= Math.min(30, 15 + Math.sqrt((double) terms) / 2);
  }

  double normalQuantile() {
    return Math.sqrt(2) * Erf.erfInv(confidence);
  }

  double quantile(double degreesOfFreedom) {
    return degreesOfFreedom >= MANY_DEGREES
        ? normalQuantile()
        : -new TDistribution(null, degreesOfFreedom)
            .inverseCumulativeProbability((1 - confidence) / 2);
  }
}
