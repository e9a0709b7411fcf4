package io.github.flinksampling.core.testing;

import io.github.flinksampling.core.estimate.Estimate;
import java.util.Locale;

/** Scores 95% intervals against the truth. */
public final class Coverage {
  private int intervals;
  private int missed;
  private int missedWhileReliable;
  private int unreliable;
  private double halfWidths;
  private double squaredErrors;

  public void add(Estimate estimate, double truth) {
    boolean miss = !(estimate.lower() <= truth && truth <= estimate.upper());
    intervals++;
    missed += miss ? 1 : 0;
    missedWhileReliable += miss && estimate.isReliable() ? 1 : 0;
    unreliable += estimate.isReliable() ? 0 : 1;
    halfWidths += (estimate.upper() - estimate.lower()) / 2;
    squaredErrors += Math.pow(estimate.value() - truth, 2);
  }

  public double covered() {
    return 1 - (double) missed / intervals;
  }

  public double missedWhileReliable() {
    return (double) missedWhileReliable / intervals;
  }

  public double unreliable() {
    return (double) unreliable / intervals;
  }

  /** The root mean square error. */
  public double error() {
    return Math.sqrt(squaredErrors / intervals);
  }

  /** The mean half-width over 1.96 times the real error: 1 wastes nothing. */
  public double width() {
    return halfWidths / intervals / (1.96 * error());
  }

  public Coverage report(String what) {
    System.out.printf(
        Locale.ROOT,
        "MEASURED %s: covers %.1f%%, width %.2f, error %.4g, not reliable %.1f%%, missed while"
            + " reliable %.1f%%%n",
        what,
        100 * covered(),
        width(),
        error(),
        100 * unreliable(),
        100 * missedWhileReliable());
    return this;
  }
}
