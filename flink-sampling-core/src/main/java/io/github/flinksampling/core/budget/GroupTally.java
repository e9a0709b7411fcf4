package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/** One group's records in this round, and in the rounds before. */
final class GroupTally {
  static final int WORDS =
      Forecast.HISTORY * Forecast.WORDS + Arrivals.WORDS + MeanWeight.WORDS + MeanCost.WORDS;

  final MeanWeight weights = new MeanWeight();
  final MeanCost costs = new MeanCost();
  Arrivals arrivals = new Arrivals(0);

  private Forecast last = Forecast.NONE;
  private Forecast second = Forecast.NONE;
  private Forecast third = Forecast.NONE;

  GroupTally() {}

  GroupTally(Words words) {
    last = Forecast.read(words);
    second = Forecast.read(words);
    third = Forecast.read(words);
    arrivals = new Arrivals(words);
    weights.restore(words);
    costs.restore(words);
  }

  void save(LongBuffer out) {
    last.save(out);
    second.save(out);
    third.save(out);
    arrivals.save(out);
    weights.save(out);
    costs.save(out);
  }

  /** Begins a round, and returns whether there is anything left to remember. */
  boolean renew() {
    third = second;
    second = last;
    last = arrivals.repeated();
    arrivals = new Arrivals(0);
    weights.renew();
    return last.expected + second.expected + third.expected > 0;
  }

  /**
   * Whether the group is within so many records so far, was so in one of so many rounds before, and
   * could end there by chance.
   */
  boolean mayFit(double share, double size, int rounds) {
    double fewest = last.expected;
    fewest = rounds > 1 ? Math.min(fewest, second.expected) : fewest;
    fewest = rounds > 2 ? Math.min(fewest, third.expected) : fewest;
    return Math.max(fewest, arrivals.count()) <= share
        && size <= share + Forecast.DEVIATIONS * Math.sqrt(share);
  }

  /**
   * How many records the group will have in the round.
   *
   * @param growth the stream's forecast total over its count so far
   */
  double size(double elapsed, double growth) {
    Forecast forecast = Forecast.from(last, second, third);
    double count = arrivals.count();
    double expected = forecast.expected;
    double size =
        forecast.followsTheClock(arrivals, elapsed)
            ? forecast.pace(arrivals, elapsed)
            : count <= expected ? expected : 1 + (count - 1) * growth;
    // A small group's pace is mostly chance.
    boolean changed = size > Forecast.BURST * expected || expected > Forecast.BURST * size;
    return Math.max(count, changed ? size : expected);
  }
}
