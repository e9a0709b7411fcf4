package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A budget's ledgers, in the order of their periods. None is ever dropped, or a late record would
 * renew its period's allowance. When there are too many, two neighbours are merged into a range.
 */
final class Ledgers {
  /** Times are held to this distance from 0, so that their differences do not overflow. */
  static final long FARTHEST = 1L << 60;

  /** Input in order needs few, and a key's state is written for every record. */
  private static final int FEWEST = 7;

  /** So many still fit the 255 words of a key's state. */
  static final int MOST = 18;

  /** In the choice of a merge: so many periods are far, and a fuller range counts as this full. */
  private static final double FAR = 64;

  private static final double LEAST_ROOM = 0.2;

  /** A period with fewer records may owe them all to wrong timestamps. */
  private static final int FEW_STRAYS = 10;

  private static final Ledger NONE = new Ledger(Ledger.NO_PERIOD, Ledger.NO_PERIOD, 0);

  final long periodMillis;
  private final double ceiling;
  private final List<Ledger> ledgers = new ArrayList<>();
  private int capacity = FEWEST;

  /** The period that most recently had its first record. */
  private long newest = Ledger.NO_PERIOD;

  /** The period that the input was in before the current one, if strays are left aside. */
  private long home = Ledger.NO_PERIOD;

  private Ledger current = NONE;
  private Forecast forecast = Forecast.NONE;
  private long currentStart = Long.MAX_VALUE;

  Ledgers(long periodMillis, double ceiling) {
    this.ceiling = ceiling;
    this.periodMillis = periodMillis;
  }

  /** Counts a record in its period, which becomes the current one. Returns how far in it lies. */
  double arrive(long recordTime) {
    long time = Math.max(-FARTHEST, Math.min(FARTHEST, recordTime));
    if (time < currentStart || time - currentStart >= periodMillis) {
      enter(open(Math.floorDiv(time, periodMillis)));
    }
    double elapsed = (double) (time - currentStart) / periodMillis;
    current.arrivals.add(elapsed);
    return elapsed;
  }

  Ledger current() {
    return current;
  }

  /** For the current period. */
  Forecast forecast() {
    return forecast;
  }

  boolean isCurrentNewest() {
    return current.first == newest;
  }

  @Nullable Ledger find(long period) {
    int at = indexOf(period);
    return at >= 0 && period <= ledgers.get(at).last ? ledgers.get(at) : null;
  }

  boolean isOpen(long period) {
    Ledger ledger = find(period);
    return ledger != null && ledger.isOpen();
  }

  long countOf(long period) {
    Ledger ledger = find(period);
    return ledger == null ? 0 : ledger.arrivals.count();
  }

  /** Those of so many periods before the current one; null if it was silent. */
  @Nullable Arrivals arrivalsBefore(int periods) {
    Ledger earlier = find(current.first - periods);
    if (earlier == null) {
      return null;
    }
    // Or a few stray records just before the input begins would make it look like a long burst.
    boolean strays =
        periods == Forecast.HISTORY
            && earlier.arrivals.count() < FEW_STRAYS
            && find(current.first - periods - 1) == null;
    return strays ? null : earlier.arrivals;
  }

  void enter(Ledger ledger) {
    current = ledger;
    currentStart = ledger.first * periodMillis;
    forecast = Forecast.from(this::arrivalsBefore);
    Ledger previous = find(ledger.first - 1);
    if (previous != null) {
      ledger.weights.startFrom(previous.weights);
    }
  }

  /** The ledger of this period alone. */
  private Ledger open(long period) {
    if (period < current.first - 1) {
      capacity = Math.min(MOST, capacity + 2);
    }
    boolean strayed = current.arrivals.count() < FEW_STRAYS && Math.abs(current.first - home) > FAR;
    home = strayed ? home : current.first;
    Ledger found = find(period);
    if (found != null && found.isOpen()) {
      return found;
    }
    Ledger opened = found == null ? addNewest(new Ledger(period, period, 0)) : cut(found, period);
    while (ledgers.size() > capacity) {
      if (!mergeAtLeastLoss(period)) {
        break;
      }
    }
    return opened;
  }

  Ledger addNewest(Ledger ledger) {
    newest = ledger.first;
    return add(ledger);
  }

  private Ledger add(Ledger ledger) {
    ledgers.add(indexOf(ledger.first) + 1, ledger);
    return ledger;
  }

  private Ledger cut(Ledger range, long period) {
    ledgers.remove(range);
    if (range.first < period) {
      add(range.part(range.first, period - 1));
    }
    if (period < range.last) {
      add(range.part(period + 1, range.last));
    }
    Ledger single = range.part(period, period);
    single.reopened++;
    return add(single);
  }

  private boolean mergeAtLeastLoss(long period) {
    Ledger best = null;
    int bestAt = 0;
    double leastLoss = Double.POSITIVE_INFINITY;
    for (int at = 0; at + 1 < ledgers.size(); at++) {
      Ledger range = ledgers.get(at).mergedWith(ledgers.get(at + 1));
      double loss = loss(range, ledgers.get(at + 1).first - ledgers.get(at).last - 1, period);
      if (loss < leastLoss && !isNeededBy(period, range) && !isNeededBy(home, range)) {
        best = range;
        bestAt = at;
        leastLoss = loss;
      }
    }
    if (best == null) {
      return false;
    }
    ledgers.set(bestAt, best);
    ledgers.remove(bestAt + 1);
    return true;
  }

  /**
   * What a range would cost the records that may yet come to it. They are likelier near the period
   * that is being opened, and a long silence may be where a wrong clock or a backfill returns to.
   */
  private double loss(Ledger range, long silence, long period) {
    double room = Math.max(ceiling - range.placesTaken(), LEAST_ROOM * ceiling);
    double doubt = (range.placesTaken() - range.spent) / room;
    double extent = StrictMath.log1p((double) (range.last - range.first)) + silence / FAR;
    double distance = Math.min(FAR, (double) Math.max(range.first - period, period - range.last));
    return doubt * extent / (distance * distance);
  }

  private static boolean isNeededBy(long period, Ledger range) {
    return range.first <= period && range.last >= period - Forecast.HISTORY;
  }

  /** The last ledger that starts no later than the period, or -1. */
  private int indexOf(long period) {
    int at = ledgers.size() - 1;
    while (at >= 0 && ledgers.get(at).first > period) {
      at--;
    }
    return at;
  }

  int words() {
    return 5 + ledgers.size() * Ledger.WORDS;
  }

  void save(LongBuffer out) {
    out.put(capacity).put(newest).put(home).put(current.first).put(ledgers.size());
    ledgers.forEach(ledger -> ledger.save(out));
  }

  void restore(Words words) {
    capacity = words.nextInt("the room for ledgers", FEWEST, MOST);
    long latest = FARTHEST / periodMillis;
    newest = words.nextLong("the newest period", Ledger.NO_PERIOD, latest);
    home = words.nextLong("the home period", Ledger.NO_PERIOD, latest);
    long period = words.nextLong("the current period", Ledger.NO_PERIOD, latest);
    long earliest = -latest - 1 - Forecast.HISTORY;
    for (int left = words.nextInt("the number of ledgers", 0, MOST); left > 0; left--) {
      Ledger ledger = new Ledger(words, earliest, latest, 2 * ceiling + 2);
      ledgers.add(ledger);
      earliest = ledger.last + 1;
    }
    Ledger found = find(period);
    if (found != null && found.isOpen()) {
      enter(found);
    } else if (!ledgers.isEmpty()) {
      throw new CorruptStateException("the current period, " + period + ", has no ledger");
    }
  }
}
