package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Batches, stray timestamps and backfills. Sums of probabilities involve no chance. */
class TrafficShapesTest {
  private static final long YEAR = 365 * 86_400_000L;
  private static final int ONCE = Integer.MAX_VALUE;

  /** The target, whether it is shared, and the period. */
  static Stream<Arguments> budgets() {
    return Stream.of(
        Arguments.of(200, false, 60_000),
        Arguments.of(200, true, 60_000),
        Arguments.of(20, false, 1000),
        Arguments.of(20, true, 3_600_000),
        Arguments.of(5000, false, 3_600_000));
  }

  private static void assertOnTarget(String what, Run run, int from, int to) {
    DoubleSummaryStatistics kept = report(what, run, from, to);
    assertThat(kept.getMin()).as(what).isGreaterThanOrEqualTo(0.9);
    assertThat(kept.getMax()).as(what).isLessThanOrEqualTo(1.1);
    assertThat(run.relativeError(from, to)).as(what).isLessThanOrEqualTo(1.3);
  }

  private static DoubleSummaryStatistics report(String what, Run run, int from, int to) {
    DoubleSummaryStatistics kept = run.kept(from, to);
    System.out.printf(
        "MEASURED %s: %.3f to %.3f of the target, error %.2f%n",
        what, kept.getMin(), kept.getMax(), run.relativeError(from, to));
    return kept;
  }

  @ParameterizedTest
  @MethodSource("budgets")
  void batchesMeetTheTarget(int target, boolean shared, long period) {
    for (int spread : new int[] {0, 500, 20_000}) {
      Traffic traffic = new Traffic(period).batches(8, 20_000, spread);
      assertOnTarget("batches among " + spread, traffic.run(target, shared), 2, 8);
    }
    for (double moment : new double[] {0, 1}) {
      Traffic traffic = new Traffic(period).batches(4, 10_000, 500, () -> moment);
      assertOnTarget("batches at " + moment, traffic.run(target, shared), 2, 4);
    }
    Random random = new Random(2);
    Traffic weighted = new Traffic(period).batches(6, 20_000, 500);
    weighted.weighing(i -> random.nextDouble(1, 3));
    assertOnTarget("weighted batches", weighted.run(target, shared), 2, 6);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void batchesWithOneTimestampEachMeetTheTarget(boolean shared) {
    Traffic traffic = new Traffic();
    int[] seconds = {37, 65, 172, 200, 284, 311, 389, 478, 482, 588};
    for (int i = 0; i < 1000 * seconds.length; i++) {
      traffic.add(seconds[i / 1000] * 1000L);
    }
    assertOnTarget("batches of one timestamp", traffic.run(100, shared), 2, 10);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aRecordHalfAnHourAheadStopsNothing(boolean shared) {
    Traffic traffic = new Traffic().steady(36, 10_000).shifted(35_000, ONCE, () -> 1_800_000);
    assertOnTarget("30 minutes ahead", traffic.run(200, shared), 2, 36);
  }

  @ParameterizedTest
  @MethodSource("budgets")
  void oneStrayTimestampMovesNoLaterPeriod(int target, boolean shared, long period) {
    double worst = 0;
    for (boolean batched : new boolean[] {false, true}) {
      double[] usual = sixPeriods(period, batched).run(target, shared).spent(0, 6);
      for (long shift : new long[] {1000, -1000, period, 2 * period, -period, YEAR, -YEAR}) {
        for (int record : new int[] {0, 12_000, 17_999}) {
          Traffic traffic = sixPeriods(period, batched).shifted(record, ONCE, () -> shift);
          double[] spent = traffic.run(target, shared).spent(0, 6);
          for (int later = record / 6000 + 1; later < 6; later++) {
            worst = Math.max(worst, Math.abs(spent[later] / usual[later] - 1));
          }
        }
      }
    }
    System.out.printf("MEASURED one stray moves a later period by %.3f%n", worst);
    assertThat(worst).isLessThanOrEqualTo(0.1);
  }

  private static Traffic sixPeriods(long period, boolean batched) {
    return batched
        ? new Traffic(period).batches(6, 5800, 200)
        : new Traffic(period).steady(6, 6000);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void repeatedStraysLeaveTheTargetMet(boolean shared) {
    Random random = new Random(3);
    for (long shift : new long[] {Traffic.MILLIS, 10 * Traffic.MILLIS, -5 * Traffic.MILLIS, YEAR}) {
      Traffic traffic = new Traffic().steady(40, 3000).shifted(7, 300, () -> shift);
      assertOnTarget("strays at " + shift, traffic.run(200, shared), 2, 34);
    }
    for (long reach : new long[] {30 * Traffic.MILLIS, YEAR}) {
      Traffic traffic = new Traffic().steady(100, 3000);
      traffic.shifted(7000, 300, () -> random.nextLong(-reach, reach));
      assertOnTarget("strays within " + reach, traffic.run(200, shared), 2, 100);
    }
    Traffic inARow = new Traffic().steady(3.5, 3000);
    random.longs(30, -YEAR, YEAR).forEach(inARow::add);
    assertOnTarget("strays in a row", inARow.steady(4.5, 3000).run(200, shared), 4, 8);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aClockThatWasAYearAheadLeavesNoMark(boolean shared) {
    Random random = new Random(4);
    Traffic traffic = new Traffic().steady(10, 500);
    int wrong = 0;
    for (int period = 0; period < 300; period++) {
      int count = random.nextInt(1000);
      traffic.steady(1, count);
      wrong += count;
    }
    traffic.steady(10, 500).shifted(5000, 1, () -> YEAR).shifted(5000 + wrong, 1, () -> -YEAR);
    assertOnTarget("a year ahead", traffic.run(50, shared), 312, 320);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void partitionsThatLagByPeriodsMeetTheTarget(boolean shared) {
    int[] record = {0};
    Traffic traffic = new Traffic().steady(30, 4000);
    traffic.shifted(0, 1, () -> -(record[0]++ / 100 % 4) * 90_000L);
    assertOnTarget("lagging partitions", traffic.run(200, shared), 6, 24);
  }

  @ParameterizedTest
  @CsvSource({"200,false,4,50000", "200,true,4,50000"})
  void aBackfillIsSampledInEveryPeriod(int target, boolean shared, int partitions, int turn) {
    Run run = new Traffic().backfill(partitions, 60, 2500, turn).run(target, shared);
    String what = "backfill of " + partitions + " in turns of " + turn;
    assertThat(report(what, run, 0, 60).getMin()).isGreaterThanOrEqualTo(0.5);
    assertThat(run.relativeError(0, 60)).isLessThanOrEqualTo(2.5);
    // The first two have no forecast, and there the floor may come before the ceiling.
    assertThat(run.kept(2, 60).getMax()).isLessThan(2);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "20,false,4,50000",
    "20,true,4,50000",
    "5000,false,4,50000",
    "200,false,2,50000",
    "200,false,8,50000",
    "100,true,8,50000",
    "200,false,16,20000",
    "200,false,4,150000",
    "200,true,4,150000",
    "200,false,4,7777",
    "200,false,4,500"
  })
  void soAreOtherBackfills(int target, boolean shared, int partitions, int turn) {
    aBackfillIsSampledInEveryPeriod(target, shared, partitions, turn);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aSmallBackfillIsKeptWhole(boolean shared) {
    Run run = new Traffic().backfill(4, 200, 5, 500).run(20, shared);
    assertThat(run.probabilities()).containsOnly(1);
  }
}
