package io.github.flinksampling.core.estimate;

/** The second, third and fourth moments of an estimate's error, as sums over independent terms. */
final class Spread {
  static final Spread NONE = new Spread(0, 0, 0);

  final double variance;
  final double third;

  /** Zero where it is not kept. */
  final double fourth;

  Spread(double variance, double third, double fourth) {
    this.variance = variance;
    this.third = third;
    this.fourth = fourth;
  }

  Spread plus(Spread other) {
    return new Spread(variance + other.variance, third + other.third, fourth + other.fourth);
  }

  /** How fast the variance grows with the true value. */
  double slope() {
    return third / variance;
  }

  /** How many equal terms would be as skewed or, if that is fewer, as dominated by the largest. */
  double effectiveTerms() {
    return variance / Math.max(slope() * slope(), fourth / variance);
  }
}
