package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads what the periods of a budget of release 0.1.0 or 0.2.0 had seen and spent. Weights, groups
 * and lags are learnt anew.
 */
final class EarlierFormats {
  /** The words of 0.1.0 start with no format, and are never negative there. */
  private static final long SECOND = -2;

  private static final int SKETCH_WORDS = 1 << 16;
  private static final int MOST_BINS = 256;

  private EarlierFormats() {}

  static boolean hold(long[] saved) {
    return saved.length > 0 && (saved[0] >= 0 || saved[0] == SECOND);
  }

  /** Fills a new budget, unless the saved one had another target or period. */
  static void restore(long[] saved, Budget budget, boolean shared) {
    Words words = new Words(saved);
    skip(words, saved[0] == SECOND ? 1 : shared ? SKETCH_WORDS : 0);
    if (!budget.hasSettings(words)) {
      return;
    }
    if (saved[0] == SECOND) {
      restoreSecond(words, budget, shared);
    } else {
      restoreFirst(words, budget);
    }
    words.end();
  }

  /**
   * It knew only its current period. After the settings come:
   *
   * <pre>
   * 2        the numbers of bins in two histograms
   * 3        the latest time, and two words about stale records
   * 18       the demand: this period's cost at the previous one's rate; then when it came
   * 8        mode, two rates, the period's spending, and four words about pacing
   * 3 a bin  bin, count and sum of weights
   * </pre>
   */
  private static void restoreFirst(Words words, Budget budget) {
    double target = budget.target();
    int bins = words.nextInt("the leg's number of bins", 0, MOST_BINS);
    bins += words.nextInt("the period's number of bins", 0, MOST_BINS);
    long time = words.nextLong("the budget's time", Ledger.NO_PERIOD, Ledgers.FARTHEST);
    skip(words, 2);
    double demand = words.nextDouble("the period's demand", 0, Arrivals.MOST);
    skip(words, 17 + 3);
    double spent = words.nextDouble("the period's spending", 0, 2 * target + 1);
    skip(words, 4);
    double count = 0;
    for (int bin = 0; bin < bins; bin++) {
      skip(words, 1);
      count += (double) words.nextLong("a bin's count", 1, Ledgers.FARTHEST / (4 * MOST_BINS));
      skip(words, 1);
    }
    if (time >= -Ledgers.FARTHEST) {
      long period = Math.floorDiv(time, budget.demand.ledgers.periodMillis);
      // The periods before are taken to have met the target, at the rate that was planned.
      double usual = demand > 0 ? Math.min(target * (count / demand), Arrivals.MOST / 2) : 0;
      Ledger before =
          new Ledger(period - Forecast.HISTORY, period - 1, new Arrivals(usual), target);
      Ledger current = new Ledger(period, period, new Arrivals(count), spent);
      budget.demand.ledgers.restore(List.of(before, current), period);
    }
  }

  /**
   * After the settings come:
   *
   * <pre>
   * 7            five words about the rate and the ledgers; the current period; the ledgers' number
   * 13 a ledger  first and last period, spending, three more, the arrivals, four about weights
   * 5            about late records
   * if shared    the number of groups' tallies, of 12 words each; that of shares, of 3 each
   * </pre>
   */
  private static void restoreSecond(Words words, Budget budget, boolean shared) {
    skip(words, 5);
    long period = words.nextWord();
    List<Ledger> ledgers = new ArrayList<>();
    for (int left = words.nextInt("the number of ledgers", 0, Ledgers.MOST); left > 0; left--) {
      long first = words.nextWord();
      long last = words.nextLong("a ledger's last period", first, Ledgers.FARTHEST);
      double spent = words.nextDouble("a period's spending", 0, 4 * budget.target() + 2);
      skip(words, 3);
      double count = (double) words.nextLong("a period's count", 0, Ledgers.FARTHEST);
      ledgers.add(new Ledger(first, last, new Arrivals(count, words), spent));
      skip(words, 4);
    }
    skip(words, 5);
    if (shared) {
      skip(words, 12 * words.nextInt("the number of groups' tallies", 0, 5_600));
      skip(words, 3 * words.nextInt("the number of shares", 0, Ledgers.MOST));
    }
    budget.demand.ledgers.restore(ledgers, period);
  }

  private static void skip(Words words, int count) {
    for (int i = 0; i < count; i++) {
      words.nextWord();
    }
  }
}
