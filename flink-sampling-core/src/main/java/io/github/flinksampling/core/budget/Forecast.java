package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How many records a period will have: as many as the period before. If that one's came evenly, the
 * pace so far corrects the figure. If they came in batches, the clock says nothing.
 */
final class Forecast {
  static final int WORDS = 2;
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
  final long expected;

  private final boolean expectedEven;

  Forecast(long expected, boolean expectedEven) {
    this.expected = expected;
    this.expectedEven = expectedEven;
  }

  Forecast(Words words) {
    expected = words.nextLong("the expected count", 0, Arrivals.MOST);
    expectedEven = words.nextInt("whether even arrivals are expected", 0, 1) == 1;
  }

  void save(LongBuffer out) {
    out.put(expected).put(expectedEven ? 1 : 0);
  }

  /** From the arrivals so many periods before, which are null for a silent one. */
  static Forecast from(IntFunction<@Nullable Arrivals> before) {
    Arrivals model = before.apply(1);
    Arrivals second = before.apply(2);
    Arrivals third = before.apply(HISTORY);
    // An even pace soon shows whether a burst goes on. Among batches, assume that it does not.
    if (model != null && (isBatch(model) || (isBatch(second) && isBatch(third)))) {
      Arrivals quiet =
          second != null && third != null && third.count() < second.count() ? third : second;
      model = quiet == null || model.count() > BURST * quiet.count() ? quiet : model;
    }
    return model == null ? NONE : new Forecast(model.count(), !isBatch(model));
  }

  private static boolean isBatch(@Nullable Arrivals period) {
    return period != null && !period.areEvenUntil(1);
  }

  double toCome(Arrivals soFar, double elapsed) {
    return followsTheClock(soFar, elapsed)
        ? pace(soFar, elapsed) * (1 - elapsed)
        : (double) Math.max(0, expected - soFar.count());
  }

  boolean followsTheClock(Arrivals soFar, double elapsed) {
    return expectedEven || (soFar.count() > expected && soFar.areEvenUntil(elapsed));
  }

  /** Records per period: the expected number, or the nearest that the arrivals so far allow. */
  double pace(Arrivals soFar, double elapsed) {
    double count = (double) soFar.count();
    double chance = DEVIATIONS * Math.sqrt(count + 1);
    double generously = elapsed + Arrivals.EVEN_WITHIN;
    if (expected * (elapsed + HEAD_START) > count + chance) {
      return (count + chance) / (elapsed + HEAD_START);
    }
    return expected * generously < count - chance
        ? (count - chance) / generously
        : (double) expected;
  }
}
