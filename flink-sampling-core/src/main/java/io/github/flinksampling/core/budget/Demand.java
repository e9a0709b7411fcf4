package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * Counts each record in the period of its own time, and says how many that period will have.
 *
 * <p>It also cuts the input into rounds, which hold a period's worth of records in their order of
 * arrival, for what is learnt about weights and groups. In time order, a round is a period.
 */
final class Demand {
  final Ledgers ledgers;
  final Lag lag = new Lag();

  private long round;
  private long roundPeriod = Ledger.NO_PERIOD;
  private double roundCount;

  // Of the record at hand.
  private long periodStart = Long.MAX_VALUE;
  private double elapsed;

  // Of its period, as of when the input turned to it.
  private Forecast forecast = Forecast.NONE;
  private boolean passed;
  private boolean lagging;

  /** Its records beyond so many say nothing of other periods. */
  private double burstFrom;

  Demand(long periodMillis) {
    ledgers = new Ledgers(periodMillis);
  }

  /**
   * Counts a record, and returns whether the forecast is a new one.
   *
   * @param many so many records in a period are no strays
   */
  boolean arrive(long recordTime, double many) {
    long time = Math.max(-Ledgers.FARTHEST, Math.min(Ledgers.FARTHEST, recordTime));
    boolean moved = time < periodStart || time - periodStart >= ledgers.periodMillis;
    boolean follows = false;
    if (moved) {
      long period = Math.floorDiv(time, ledgers.periodMillis);
      // A record that comes long before its period is due is a stray.
      follows = period == ledger().first + 1 && toCome() < Math.max(many, roundCount / 8);
      ledgers.enter(period, lag.front());
      periodStart = period * ledgers.periodMillis;
      foresee(many);
    }
    Ledger ledger = ledger();
    elapsed = (double) (time - periodStart) / ledgers.periodMillis;
    ledger.arrivals.add(elapsed);
    if (ledger.count() <= burstFrom) {
      lag.count(ledger, many);
    }
    boolean leads = ledger.first > lag.front() && ledger.count() >= many;
    if (leads) {
      lead(ledger.first, many);
      foresee(many);
    }
    if (endsRound(ledger, leads || (follows && !passed && ledger.count() <= many + 1))) {
      round++;
      roundPeriod = ledger.first;
      roundCount = 0;
    }
    roundCount++;
    return moved || leads;
  }

  /** The periods in between may have fallen just short of leading, or be habitually silent. */
  private void lead(long period, double many) {
    long stride = ledgers.countOf(period - 1) > 0 ? period - lag.front() : 1;
    if (ledgers.before(1).expected >= many / 2 && stride <= Forecast.HISTORY) {
      lag.stepTo(period, stride);
    } else {
      lag.restartAt(period);
    }
  }

  private void foresee(double many) {
    double next = ledgers.countOf(ledger().first + 1);
    passed = next >= many || (next > 0 && isLate());
    lagging = lag.isMaterial();
    Forecast last = ledgers.before(1);
    Forecast second = ledgers.before(2);
    double quiet = Math.min(last.expected, second.expected);
    double usual = Math.max(quiet, lagging ? lag.fullCount() : 0);
    burstFrom = quiet == 0 ? Arrivals.MOST : Math.min(Arrivals.MOST, Forecast.BURST * usual);
    if (passed) {
      forecast = inFull(ledger().count(), ledger().count());
    } else if (lagging) {
      forecast = inFull(quiet, last.expected);
    } else {
      forecast = Forecast.from(last, second, ledgers.before(Forecast.HISTORY));
    }
  }

  /** The stream's usual count, as far as a period that has had the front's records can reach it. */
  private Forecast inFull(double least, double soFar) {
    double usual = lagging ? Math.min(lag.fullCount(), lag.growth() * soFar) : 0;
    return new Forecast(Math.max(least, usual), false);
  }

  private boolean endsRound(Ledger ledger, boolean beginsPeriod) {
    if (lagging && lag.isMaterial()) {
      return roundCount >= Math.max(lag.fullCount(), forecast.expected);
    }
    return ledger.first != roundPeriod && (beginsPeriod || round == 0);
  }

  Ledger ledger() {
    return ledgers.current();
  }

  double expected() {
    return forecast.expected;
  }

  /** The records of its period that are forecast to follow the one at hand. */
  double toCome() {
    return isDisorderly()
        ? Math.max(0, forecast.expected - ledger().count())
        : forecast.toCome(ledger().arrivals, elapsed);
  }

  /** Never so for input in time order. */
  boolean isLate() {
    return ledger().first < lag.front();
  }

  /** Whether times within the period say nothing of what is to come. */
  boolean isDisorderly() {
    return passed || lagging;
  }

  boolean isEvenSoFar() {
    return !isDisorderly() && ledger().arrivals.areEvenUntil(elapsed);
  }

  long round() {
    return round;
  }

  double roundCount() {
    return roundCount;
  }

  /** How much of the round is over, if it will have so many records. */
  double roundElapsed(double total) {
    return isDisorderly() || ledger().first != roundPeriod
        ? Math.min(1, roundCount / total)
        : elapsed;
  }

  int words() {
    return 6 + Forecast.WORDS + Lag.WORDS + ledgers.words();
  }

  void save(LongBuffer out) {
    out.put(round).put(roundPeriod).put(Words.of(roundCount)).put(Words.of(elapsed));
    out.put((periodStart == Long.MAX_VALUE ? 0 : 4) + (passed ? 2 : 0) + (lagging ? 1 : 0));
    forecast.save(out.put(Words.of(burstFrom)));
    lag.save(out);
    ledgers.save(out);
  }

  void restore(Words words) {
    round = words.nextLong("the round", 0, Ledgers.FARTHEST);
    roundPeriod = words.nextLong("the round's period", Ledger.NO_PERIOD, Ledgers.FARTHEST);
    roundCount = words.nextDouble("the round's count", 0, Arrivals.MOST);
    elapsed = words.nextDouble("the last record's time", 0, 1);
    int flags = words.nextInt("the period's flags", 0, 7);
    passed = (flags & 2) != 0;
    lagging = (flags & 1) != 0;
    burstFrom = words.nextDouble("the count of a burst", 0, Arrivals.MOST);
    forecast = Forecast.read(words);
    lag.restore(words);
    ledgers.restore(words);
    if (flags >= 4 && ledger().first != Ledger.NO_PERIOD) {
      periodStart = ledger().first * ledgers.periodMillis;
    }
  }
}
