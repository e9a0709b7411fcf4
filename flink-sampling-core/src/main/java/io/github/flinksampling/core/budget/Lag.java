package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * Learns a period's full count while part of the input runs periods behind the rest: it is the
 * number of records that arrive while the front, the newest period with many records, takes a step.
 *
 * <p>Partitions that are read in long turns take many steps in a row, and the late records follow
 * in one heap. So the count is averaged over cycles, each of which ends with such a heap.
 */
final class Lag {
  static final int WORDS = 15;

  /** Late records matter from this part of the others on. */
  private static final double MATERIAL = 0.15;

  /** A cycle counts for this part of the one after it. */
  private static final double MEMORY = 0.8;

  /** So many periods are longer than any turn. */
  private static final int LONG = 512;

  /** For each step that the front has taken, a period may be believed to grow so many times. */
  private static final double GROWTH_A_STEP = 32;

  private long front = Ledger.NO_PERIOD;

  /** How many steps the front has taken, up to {@link #LONG}. */
  private double age;

  // Since its last step: periods behind it that have filled, and late records.
  private double filledBehind;
  private double heap;

  // The cycle so far. Lags are summed over late records in full periods, which are no strays.
  private double steps;
  private double records;
  private double late;
  private double lags;
  private double lagsSummed;

  // Moving sums over the cycles before.
  private double pastSteps;
  private double pastRecords;
  private double pastLate;
  private double usualHeap;
  private double caughtUp;
  private double lastLag;

  long front() {
    return front;
  }

  /**
   * Whether the full count is known and matters. Late input that is catching up says nothing of the
   * periods to come. Nor does shuffled input, in which the front stalls after a few steps.
   */
  boolean isMaterial() {
    return pastLate > 0
        && caughtUp < 2 * pastSteps
        && growth() < GROWTH_A_STEP * age
        && heap < pastLate + age * fullCount();
  }

  /** Late records that are catching up are spread over more periods than the front has passed. */
  double fullCount() {
    return (pastRecords - pastLate) / pastSteps
        + pastLate / Math.max(pastSteps, pastSteps / 2 + caughtUp);
  }

  /** A period's full count, over what it has had when the front leaves it. */
  double growth() {
    return pastRecords / Math.max(1, pastRecords - pastLate);
  }

  /** Counts a record, which is the last of its ledger. A period is full with so many. */
  void count(Ledger ledger, double many) {
    records++;
    if (ledger.first >= front) {
      return;
    }
    late++;
    heap++;
    if (ledger.count() >= many) {
      lags += (double) (front - ledger.first);
      lagsSummed++;
      // The front was a wrong clock's, if the input has long gone on behind it.
      if (ledger.count() - 1 < many && ++filledBehind >= LONG) {
        restartAt(ledger.first);
      }
    }
  }

  /** Moves the front on by so many steps, to this period. */
  void stepTo(long period, long stride) {
    steps += (double) stride;
    age = Math.min(LONG, age + 1);
    boolean usual = heap > MATERIAL * (records - late) / steps && heap > usualHeap / 2;
    boolean overdue = steps > (pastLate > 0 ? pastSteps + Forecast.HISTORY : LONG);
    if (usual || overdue) {
      // Without the usual heap, traffic has dropped or the lag has ended: the past is out of date.
      remember(usual ? MEMORY : 1 - MEMORY, usual && pastLate == 0);
      usualHeap = usual ? MEMORY * usualHeap + (1 - MEMORY) * heap : 0;
      restartAt(period);
    } else {
      moveTo(period);
    }
  }

  private void remember(double memory, boolean firstHeap) {
    double lag = lagsSummed == 0 ? lastLag : lags / lagsSummed;
    // Steps that lie further back than a first heap reaches were taken before the lag began.
    double part = firstHeap ? Math.min(1, (2 * lag + 1) / steps) : 1;
    double counted = heap + part * (late - heap);
    caughtUp = pastLate == 0 ? 0 : memory * caughtUp + lastLag - lag;
    lastLag = lag;
    pastSteps = memory * pastSteps + part * steps;
    pastRecords = memory * pastRecords + part * (records - late) + counted;
    pastLate = memory * pastLate + counted;
    if (pastLate <= MATERIAL * (pastRecords - pastLate)) {
      pastSteps = 0;
      pastRecords = 0;
      pastLate = 0;
    }
  }

  /** Puts the front somewhere, and begins a cycle. */
  void restartAt(long period) {
    steps = 0;
    records = 0;
    late = 0;
    lags = 0;
    lagsSummed = 0;
    moveTo(period);
  }

  private void moveTo(long period) {
    front = period;
    filledBehind = 0;
    heap = 0;
  }

  void save(LongBuffer out) {
    out.put(front).put(Words.of(age)).put(Words.of(filledBehind));
    out.put(Words.of(steps)).put(Words.of(records)).put(Words.of(late)).put(Words.of(heap));
    out.put(Words.of(lags)).put(Words.of(lagsSummed));
    out.put(Words.of(pastSteps)).put(Words.of(pastRecords)).put(Words.of(pastLate));
    out.put(Words.of(usualHeap)).put(Words.of(caughtUp)).put(Words.of(lastLag));
  }

  void restore(Words words) {
    double most = Arrivals.MOST;
    front = words.nextLong("the front", Ledger.NO_PERIOD, Ledgers.FARTHEST);
    age = words.nextDouble("the front's age", 0, LONG);
    filledBehind = words.nextDouble("the periods filled behind the front", 0, LONG);
    steps = words.nextDouble("a cycle's steps", 0, most);
    records = words.nextDouble("a cycle's records", 0, most);
    late = words.nextDouble("a cycle's late records", 0, records);
    heap = words.nextDouble("a step's late records", 0, late);
    lags = words.nextDouble("the sum of lags", 0, most * most);
    lagsSummed = words.nextDouble("the number of lags", 0, late);
    pastSteps = words.nextDouble("the steps of past cycles", 0, most);
    pastRecords = words.nextDouble("the records of past cycles", 0, most * pastSteps);
    pastLate = words.nextDouble("the late records of past cycles", 0, pastRecords);
    usualHeap = words.nextDouble("the usual heap", 0, most);
    caughtUp = words.nextDouble("the periods caught up", -most * most, most * most);
    lastLag = words.nextDouble("the last lag", 0, most * most);
  }
}
