package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A budget's ledgers, in the order of their periods. None is ever dropped, or a late record would
 * renew its period's allowance. When there are too many, the two most alike become one range.
 */
final class Ledgers {
  /** Times are held to this distance from 0, so that their differences do not overflow. */
  static final long FARTHEST = 1L << 60;

  /** Enough until a record goes back by more than a period. */
  private static final int FEWEST = 7;

  /** So many still fit the 255 words of a key's state. */
  static final int MOST = 34;

  private static final int FEW_STRAYS = 10;

  final long periodMillis;
  private final List<Ledger> ledgers = new ArrayList<>();
  private int capacity = FEWEST;
  private Ledger current = new Ledger(Ledger.NO_PERIOD, Ledger.NO_PERIOD, new Arrivals(0), 0);

  Ledgers(long periodMillis) {
    this.periodMillis = periodMillis;
  }

  Ledger current() {
    return current;
  }

  private @Nullable Ledger find(long period) {
    int at = indexOf(period);
    return at >= 0 && period <= ledgers.get(at).last ? ledgers.get(at) : null;
  }

  double countOf(long period) {
    Ledger ledger = find(period);
    return ledger == null ? 0 : ledger.count();
  }

  /**
   * The period that lies so far before the current one, as a forecast. Silences are skipped where
   * they are the habit: where the last period with records stood alone too.
   */
  Forecast before(int periods) {
    int at = indexOf(current.first - 1);
    if (at >= 0 && ledgers.get(at).last < current.first - 1 && standsAlone(at)) {
      return standsAlone(at + 1 - periods)
          ? ledgers.get(at + 1 - periods).arrivals.repeated()
          : Forecast.NONE;
    }
    Ledger earlier = find(current.first - periods);
    // Or a few strays just before the input begins would make it look like a long burst.
    boolean strays =
        periods == Forecast.HISTORY
            && countOf(current.first - periods) < FEW_STRAYS
            && find(current.first - periods - 1) == null;
    return earlier == null || strays ? Forecast.NONE : earlier.arrivals.repeated();
  }

  private boolean standsAlone(int at) {
    return at > 0
        && ledgers.get(at).first == ledgers.get(at).last
        && ledgers.get(at - 1).last < ledgers.get(at).first - 1;
  }

  /** Makes a ledger of this period alone the current one. Those at the front stay apart too. */
  void enter(long period, long front) {
    if (period < current.first - 1) {
      capacity = MOST;
    }
    Ledger found = find(period);
    if (found == null) {
      current = add(new Ledger(period, period, new Arrivals(0), 0));
    } else {
      current = found.first == found.last ? found : cut(found, period);
    }
    boolean merged = true;
    while (merged && ledgers.size() > capacity) {
      merged = mergeMostAlike(indexOf(period), indexOf(front + 1));
    }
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
    return add(range.part(period, period));
  }

  private boolean mergeMostAlike(int currentAt, int frontAt) {
    int best = -1;
    double leastLoss = Double.POSITIVE_INFINITY;
    for (int at = 0; at + 1 < ledgers.size(); at++) {
      double loss = ledgers.get(at).lossIfMergedWith(ledgers.get(at + 1));
      if (loss < leastLoss && !isHistoryOf(currentAt, at) && !isHistoryOf(frontAt, at)) {
        best = at;
        leastLoss = loss;
      }
    }
    if (best >= 0) {
      ledgers.set(best, ledgers.get(best).mergedWith(ledgers.remove(best + 1)));
    }
    return best >= 0;
  }

  /** Whether a forecast for that ledger needs one of the pair that starts here. */
  private static boolean isHistoryOf(int ledgerAt, int pairAt) {
    return pairAt <= ledgerAt && pairAt + 1 >= ledgerAt - Forecast.HISTORY;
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
    return 3 + ledgers.size() * Ledger.WORDS;
  }

  void save(LongBuffer out) {
    out.put(capacity).put(current.first).put(ledgers.size());
    ledgers.forEach(ledger -> ledger.save(out));
  }

  void restore(Words words) {
    capacity = words.nextInt("the room for ledgers", FEWEST, MOST);
    long period = words.nextWord();
    List<Ledger> saved = new ArrayList<>();
    for (int left = words.nextInt("the number of ledgers", 0, MOST); left > 0; left--) {
      saved.add(new Ledger(words));
    }
    restore(saved, period);
  }

  void restore(List<Ledger> saved, long currentPeriod) {
    long end = Math.floorDiv(-FARTHEST, periodMillis) - 2 - Forecast.HISTORY;
    for (Ledger ledger : saved) {
      if (ledger.first <= end || ledger.last > FARTHEST / periodMillis) {
        throw new CorruptStateException("a ledger's first period is " + ledger.first);
      }
      end = ledger.last;
      ledgers.add(ledger);
      current = ledger.first == currentPeriod && end == currentPeriod ? ledger : current;
    }
    if (current.first != currentPeriod) {
      throw new CorruptStateException("the current period, " + currentPeriod + ", has no ledger");
    }
  }
}
