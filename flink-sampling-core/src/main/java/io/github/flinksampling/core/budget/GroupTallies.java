package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tallies of the open periods. Beyond a limit, the one that was longest unused is dropped. */
final class GroupTallies {
  /** For 2,500 groups in a period and its history. So many still fit a subtask's state. */
  private static final int MOST = 10_000;

  private final Ledgers ledgers;

  /** By a hash of group and period, in the order of their use. */
  private final Map<Long, GroupTally> tallies = new LinkedHashMap<>(16, 0.75f, true);

  GroupTallies(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  /** Counts a record of the current period. */
  GroupTally arrive(long group, double elapsed) {
    long period = ledgers.current().first;
    GroupTally tally = find(group, period);
    if (tally == null) {
      tally = new GroupTally(period);
      tallies.put(Generator.combine(group, period), tally);
      if (tallies.size() > MOST) {
        tallies.remove(tallies.keySet().iterator().next());
      }
    }
    tally.arrivals.add(elapsed);
    // Again at each doubling, since the first record may have come before its time.
    if (Long.bitCount(tally.arrivals.count()) == 1) {
      lookBack(group, tally);
    }
    return tally;
  }

  private void lookBack(long group, GroupTally tally) {
    tally.forecast = Forecast.from(periodsBack -> arrivalsOf(group, tally.period - periodsBack));
    GroupTally previous = find(group, tally.period - 1);
    if (previous == null) {
      tally.fewest = 0;
      return;
    }
    tally.weights.startFrom(previous.weights);
    tally.fewest = previous.arrivals.count();
    for (long period = tally.period - Forecast.HISTORY; period < tally.period - 1; period++) {
      Arrivals earlier = arrivalsOf(group, period);
      if (ledgers.countOf(period) > 0) {
        tally.fewest = Math.min(tally.fewest, earlier == null ? 0 : earlier.count());
      }
    }
  }

  private @Nullable Arrivals arrivalsOf(long group, long period) {
    GroupTally tally = find(group, period);
    return tally == null ? null : tally.arrivals;
  }

  private @Nullable GroupTally find(long group, long period) {
    return tallies.get(Generator.combine(group, period));
  }

  /** The groups' counts in a period, from the smallest up. */
  long[] countsIn(long period) {
    return tallies.values().stream()
        .filter(tally -> tally.period == period)
        .mapToLong(tally -> tally.arrivals.count())
        .sorted()
        .toArray();
  }

  void dropClosedPeriods() {
    tallies.values().removeIf(tally -> !ledgers.isOpen(tally.period));
  }

  int words() {
    return 1 + tallies.size() * (1 + GroupTally.WORDS);
  }

  void save(LongBuffer out) {
    out.put(tallies.size());
    tallies.forEach((key, tally) -> tally.save(out.put(key)));
  }

  void restore(Words words) {
    for (int left = words.nextInt("the number of groups' tallies", 0, MOST); left > 0; left--) {
      tallies.put(words.nextWord(), new GroupTally(words));
    }
  }
}
