package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tallies of the open periods. Beyond a limit, the one that was longest unused is dropped. */
final class GroupTallies {
  /** For 2,800 groups in a period and the one before, in half a megabyte of state. */
  private static final int MOST = 5_600;

  private final Ledgers ledgers;

  /** By a hash of group and period. */
  private final Map<Long, GroupTally> tallies = new LinkedHashMap<>();

  GroupTallies(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  /** Counts a record of the current period. */
  GroupTally arrive(long group, double elapsed) {
    long period = ledgers.current().first;
    Long key = Generator.combine(group, period);
    // Once the table is full, each use moves a tally to its end.
    GroupTally tally = tallies.size() < MOST ? tallies.get(key) : tallies.remove(key);
    if (tally == null) {
      tally = new GroupTally(period);
    }
    if (tallies.putIfAbsent(key, tally) == null && tallies.size() > MOST) {
      tallies.remove(tallies.keySet().iterator().next());
    }
    tally.arrivals.add(elapsed);
    // Again at each doubling, since the first record may have come before its time.
    if (Long.bitCount(tally.arrivals.count()) == 1) {
      lookBack(group, tally);
    }
    return tally;
  }

  private void lookBack(long group, GroupTally tally) {
    tally.forecast =
        Forecast.from(
            periods -> {
              GroupTally earlier = before(group, periods);
              return earlier == null ? null : earlier.arrivals;
            });
    GroupTally previous = before(group, 1);
    if (previous == null) {
      return;
    }
    tally.weights.startFrom(previous.weights);
    tally.fewest = previous.arrivals.count();
    for (int periods = 2; periods <= Forecast.HISTORY; periods++) {
      GroupTally earlier = before(group, periods);
      if (ledgers.arrivalsBefore(periods) != null) {
        tally.fewest = Math.min(tally.fewest, earlier == null ? 0 : earlier.arrivals.count());
      }
    }
  }

  private @Nullable GroupTally before(long group, int periods) {
    return ledgers.arrivalsBefore(periods) == null
        ? null
        : tallies.get(Generator.combine(group, ledgers.current().first - periods));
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
