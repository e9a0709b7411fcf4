package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * Corrects forecasts while part of the input runs periods behind the rest. The period before is
 * then not complete, and lacks about as many records as come late in the time of one period.
 */
final class Backlog {
  static final int WORDS = 4;

  /** Late records matter from this part of the others on. */
  private static final double MATERIAL = 0.25;

  /** A period leads from this record on, which stray timestamps do not reach. */
  private final long leadingCount;

  private long leader = Ledger.NO_PERIOD;
  private long behindLeader;

  /** A full period's count as the last two leaders saw it, or 0 if little came late. */
  private long lastFull;

  private long earlierFull;

  Backlog(double target) {
    leadingCount = (long) Math.ceil(target / 2);
  }

  /** Notes the record that has just arrived. */
  void count(Ledgers ledgers) {
    Ledger ledger = ledgers.current();
    if (ledger.arrivals.count() == leadingCount) {
      long before = ledgers.countOf(ledger.first - 1);
      earlierFull = lastFull;
      lastFull = before > 0 && behindLeader > MATERIAL * before ? before + behindLeader : 0;
      leader = ledger.first;
      behindLeader = 0;
    } else if (ledger.first < leader) {
      behindLeader++;
    }
  }

  Forecast corrected(Forecast forecast) {
    // The lesser, since one input that catches up says nothing of the periods to come.
    long full = Math.min(lastFull, earlierFull);
    boolean lacking = full > (1 + MATERIAL) * forecast.expected;
    boolean stillLed = behindLeader <= Forecast.BURST * full;
    return lacking && stillLed ? new Forecast(full, false) : forecast;
  }

  void save(LongBuffer out) {
    out.put(leader).put(behindLeader).put(lastFull).put(earlierFull);
  }

  void restore(Words words) {
    leader = words.nextLong("the leading period", Ledger.NO_PERIOD, -Ledger.NO_PERIOD);
    behindLeader = words.nextLong("the number of late records", 0, Arrivals.MOST);
    lastFull = words.nextLong("a full period's count", 0, Arrivals.MOST);
    earlierFull = words.nextLong("a full period's earlier count", 0, Arrivals.MOST);
  }
}
