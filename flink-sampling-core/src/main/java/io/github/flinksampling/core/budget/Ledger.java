package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/** What a budget has seen and spent in one period, or on average in each of a range of periods. */
final class Ledger {
  static final int WORDS = 3 + Arrivals.WORDS;

  /** Earlier than any period. */
  static final long NO_PERIOD = -(1L << 61);

  final long first;
  final long last;
  final Arrivals arrivals;

  /** The sum of probability times cost, which is steered to the target. */
  double spent;

  Ledger(long first, long last, Arrivals arrivals, double spent) {
    this.first = first;
    this.last = last;
    this.arrivals = arrivals;
    this.spent = spent;
  }

  Ledger(Words words) {
    first = words.nextLong("a ledger's first period", NO_PERIOD + 1, Ledgers.FARTHEST);
    last = words.nextLong("a ledger's last period", first, Ledgers.FARTHEST);
    spent = words.nextDouble("a period's spending", 0, Double.MAX_VALUE);
    arrivals = new Arrivals(words);
  }

  void save(LongBuffer out) {
    out.put(first).put(last).put(Words.of(spent));
    arrivals.save(out);
  }

  double count() {
    return arrivals.count();
  }

  /** The same averages for a part of the range. */
  Ledger part(long from, long to) {
    return new Ledger(from, to, new Arrivals(count()), spent);
  }

  /** One range for these periods, the later ones, and any silent ones in between. */
  Ledger mergedWith(Ledger later) {
    double spending = (spent * periods() + later.spent * later.periods()) / periodsUpTo(later);
    return new Ledger(first, later.last, new Arrivals(meanCountWith(later)), spending);
  }

  /** How far such a range would be from the two, as half the squared Hellinger distance. */
  double lossIfMergedWith(Ledger later) {
    double mean = meanCountWith(later);
    double roots = Math.sqrt(count()) * periods() + Math.sqrt(later.count()) * later.periods();
    return mean * periodsUpTo(later) - Math.sqrt(mean) * roots;
  }

  private double meanCountWith(Ledger later) {
    return (count() * periods() + later.count() * later.periods()) / periodsUpTo(later);
  }

  private double periods() {
    return periodsUpTo(this);
  }

  private double periodsUpTo(Ledger later) {
    return (double) (later.last - first + 1);
  }
}
