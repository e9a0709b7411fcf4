package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/** One group's records in one period, and what its earlier periods say of it. */
final class GroupTally {
  static final int WORDS = 2 + Forecast.WORDS + Arrivals.WORDS + MeanWeight.WORDS;

  final long period;
  final Arrivals arrivals;
  final MeanWeight weights;
  Forecast forecast = Forecast.NONE;

  /** The group's lowest count in the recent periods. */
  long fewest;

  GroupTally(long period) {
    this.period = period;
    arrivals = new Arrivals(0);
    weights = new MeanWeight();
  }

  GroupTally(Words words) {
    period = words.nextLong("a group's period", -Ledgers.FARTHEST, Ledgers.FARTHEST);
    fewest = words.nextLong("a group's lowest count", 0, Arrivals.MOST);
    forecast = new Forecast(words);
    arrivals = new Arrivals(words);
    weights = new MeanWeight(words);
  }

  void save(LongBuffer out) {
    out.put(period).put(fewest);
    forecast.save(out);
    arrivals.save(out);
    weights.save(out);
  }

  /** Whether the group is within the share so far, lately was, and could end there by chance. */
  boolean mayFit(double share, double size) {
    return Math.max(fewest, arrivals.count()) <= share
        && size <= share + Forecast.DEVIATIONS * Math.sqrt(share);
  }

  /**
   * How many records the group will have in the period.
   *
   * @param growth the stream's forecast total over its count so far
   */
  double size(double elapsed, double growth) {
    double count = (double) arrivals.count();
    double expected = (double) forecast.expected;
    double size =
        forecast.followsTheClock(arrivals, elapsed)
            ? forecast.pace(arrivals, elapsed)
            : count <= expected ? expected : 1 + (count - 1) * growth;
    // A small group's pace is mostly chance.
    boolean changed = size > Forecast.BURST * expected || expected > Forecast.BURST * size;
    return Math.max(count, changed ? size : expected);
  }
}
