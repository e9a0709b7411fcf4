package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * How many records a period will have: as many as the period before. If that one's came evenly, the
 * pace so far corrects the figure. If they came in batches, the clock says nothing.
 */
final class Forecast {
  static final int WORDS = 1;
  static final Forecast NONE = new Forecast(0, false);

  /** How many periods back a forecast looks: far enough for a burst that straddles two. */
  static final int HISTORY = 3;

  /** So many times the expected records are a burst. */
  static final double BURST = 1.8;

  /** Chance explains a count up to so many standard deviations from the expected one. */
  static final double DEVIATIONS = 2;

  /** A period's pace is judged as if so much more of it had passed, to notice a lull at once. */
  private static final double HEAD_START = 0.005;

  /** The count that the period is expected to repeat; 0 if there is none. */
  final double expected;

  private final boolean expectedEven;

  Forecast(double expected, boolean expectedEven) {
    this.expected = expected;
    this.expectedEven = expectedEven;
  }

  static Forecast read(Words words) {
    double signed = words.nextDouble("the expected count", -Arrivals.MOST, Arrivals.MOST);
    return new Forecast(Math.abs(signed), signed > 0);
  }

  void save(LongBuffer out) {
    out.put(Words.of(expectedEven ? expected : -expected));
  }

  /** Chooses among the periods before, the latest first. A silent one is {@link #NONE}. */
  static Forecast from(Forecast last, Forecast second, Forecast third) {
    // An even pace soon shows whether a burst goes on. Among batches, assume that it does not.
    if (last.isBatch() || (second.isBatch() && third.isBatch())) {
      Forecast quiet = third.expected > 0 && third.expected < second.expected ? third : second;
      return last.expected > BURST * quiet.expected ? quiet : last;
    }
    return last;
  }

  private boolean isBatch() {
    return expected > 0 && !expectedEven;
  }

  double toCome(Arrivals soFar, double elapsed) {
    return followsTheClock(soFar, elapsed)
        ? pace(soFar, elapsed) * (1 - elapsed)
        : Math.max(0, expected - soFar.count());
  }

  boolean followsTheClock(Arrivals soFar, double elapsed) {
    return expectedEven || (soFar.count() > expected && soFar.areEvenUntil(elapsed));
  }

  /** Records per period: the expected number, or the nearest that the arrivals so far allow. */
  double pace(Arrivals soFar, double elapsed) {
    double count = soFar.count();
    double chance = DEVIATIONS * Math.sqrt(count + 1);
    double generously = elapsed + Arrivals.EVEN_WITHIN;
    if (expected * (elapsed + HEAD_START) > count + chance) {
      return (count + chance) / (elapsed + HEAD_START);
    }
    return Math.max(expected, (count - chance) / generously);
  }
}
