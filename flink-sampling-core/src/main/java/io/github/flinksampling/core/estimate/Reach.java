package io.github.flinksampling.core.estimate;

/** How far a figure may lie below and above its estimate. */
final class Reach {
  static final Reach NONE = new Reach(0, 0);

  final double down;
  final double up;

  Reach(double down, double up) {
    this.down = down;
    this.up = up;
  }

  static Reach of(Estimate estimate) {
    return new Reach(estimate.value() - estimate.lower(), estimate.upper() - estimate.value());
  }

  /** That of the figure over a number, which may be negative. */
  Reach over(double divisor) {
    return divisor > 0
        ? new Reach(down / divisor, up / divisor)
        : new Reach(up / -divisor, down / -divisor);
  }

  Reach max(Reach other) {
    return new Reach(Math.max(down, other.down), Math.max(up, other.up));
  }

  /** That of a sum of two figures, however their errors are related. */
  Reach plus(Reach other) {
    return new Reach(down + other.down, up + other.up);
  }

  /** That of a sum of two figures with independent errors. */
  Reach plusIndependent(Reach other) {
    return new Reach(Math.hypot(down, other.down), Math.hypot(up, other.up));
  }

  double largest() {
    return Math.max(down, up);
  }
}
