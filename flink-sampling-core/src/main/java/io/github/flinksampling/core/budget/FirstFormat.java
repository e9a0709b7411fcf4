package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;

/**
 * Reads a budget that release 0.1.0 saved. It knew only its current period.
 *
 * <pre>
 * 65,536   a shared budget's sketches of its groups, which are learnt anew
 * 4        target, period, and the numbers of bins in two histograms
 * 3        the latest time, and two words about stale records
 * 18       the demand: this period's cost at the previous one's rate; then when it came
 * 8        mode, two rates, the period's spending, and four words about pacing
 * 3 a bin  bin, count and sum of weights
 * </pre>
 */
final class FirstFormat {
  private static final int SKETCH_WORDS = 1 << 16;
  private static final int MOST_BINS = 256;
  private static final long NO_TIME = -(1L << 61);

  private FirstFormat() {}

  static boolean holds(long[] saved) {
    return saved.length > 0 && saved[0] >= 0;
  }

  static void restoreShared(Words words, double target, Ledgers ledgers) {
    skip(words, SKETCH_WORDS);
    restore(words, target, ledgers);
  }

  /** Fills empty ledgers, unless the saved budget had another target or period. */
  static void restore(Words words, double target, Ledgers ledgers) {
    if (!Budget.hasSettings(words, target, ledgers.periodMillis)) {
      return;
    }
    int bins = words.nextInt("the leg's number of bins", 0, MOST_BINS);
    bins += words.nextInt("the period's number of bins", 0, MOST_BINS);
    long time = words.nextLong("the budget's time", NO_TIME, Ledgers.FARTHEST);
    skip(words, 2);
    double demand = words.nextDouble("the period's demand", 0, (double) Arrivals.MOST);
    skip(words, 17 + 3);
    double spent = words.nextDouble("the period's spending", 0, 2 * target + 1);
    skip(words, 4);
    long count = 0;
    for (int bin = 0; bin < bins; bin++) {
      skip(words, 1);
      count += words.nextLong("a bin's count", 1, Arrivals.MOST / (4 * MOST_BINS));
      skip(words, 1);
    }
    words.end();
    if (time >= -Ledgers.FARTHEST) {
      long period = Math.floorDiv(time, ledgers.periodMillis);
      // The periods before are taken to have met the target, at the rate that was planned.
      double usual = demand > 0 ? Math.min(target * (count / demand), Arrivals.MOST / 2.0) : 0;
      ledgers.addNewest(ledger(period - Forecast.HISTORY, period - 1, (long) usual, target));
      ledgers.enter(ledgers.addNewest(ledger(period, period, count, spent)));
    }
  }

  private static Ledger ledger(long first, long last, long count, double spent) {
    Ledger ledger = new Ledger(first, last, count);
    ledger.spent = spent;
    ledger.places = spent;
    return ledger;
  }

  private static void skip(Words words, int count) {
    for (int i = 0; i < count; i++) {
      words.nextWord();
    }
  }
}
