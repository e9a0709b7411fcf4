package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.InvalidValueException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Budgets of bytes. A period has 10,000 records, of about 1,000 bytes at first. */
class CostTest {
  private static final int RECORDS = 10_000;
  private static final double BYTES = 1e6;

  private static double[] sizes(int periods, double spread) {
    Random random = new Random(1);
    return IntStream.range(0, periods * RECORDS)
        .mapToDouble(i -> 1000 * Math.exp(spread * (random.nextGaussian() - spread / 2)))
        .toArray();
  }

  private static void assertWithin15Percent(String what, Run run, int from, int to) {
    DoubleSummaryStatistics kept = run.kept(from, to);
    System.out.printf("MEASURED %s: %.3f to %.3f%n", what, kept.getMin(), kept.getMax());
    assertThat(kept.getMin()).as(what).isGreaterThanOrEqualTo(0.85);
    assertThat(kept.getMax()).as(what).isLessThanOrEqualTo(1.15);
  }

  @ParameterizedTest
  @CsvSource({"10,4,false", "10,4.5,false", "10,4.9,true", "0.2,4.5,false", "0.2,4,true"})
  void recordsThatChangeInSizeStayWithinTheTarget(double times, double when, boolean shared) {
    double[] sizes = sizes(10, 1);
    for (Traffic traffic :
        new Traffic[] {new Traffic().steady(10, RECORDS), new Traffic().batches(10, RECORDS, 0)}) {
      Run run =
          traffic.costing(i -> sizes[i] * (i < when * RECORDS ? 1 : times)).run(BYTES, shared);
      assertWithin15Percent("before", run, 2, 4);
      assertWithin15Percent("times " + times, run, 5, 10);
      assertThat(run.kept(0, 10).getMax()).isLessThan(2);
    }
  }

  @Test
  void soDoTheyInPartitionsThatLag() {
    Traffic traffic = new Traffic().staggered(60, RECORDS, 10, 0, 10, 20, 30);
    Run run = traffic.costing(i -> i < 15 * RECORDS ? 1000 : 10_000).run(BYTES);
    assertWithin15Percent("lagging", run, 2, 30);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4000, 9200})
  void largeRecordsAtTheSameTimeOfEachPeriodAreExpected(int from) {
    Traffic traffic = new Traffic().steady(10, RECORDS);
    traffic.costing(i -> i % RECORDS >= from && i % RECORDS < from + 800 ? 10_000 : 100);
    Run run = traffic.run(BYTES);
    assertWithin15Percent("large records from " + from, run, 3, 10);
    assertThat(run.relativeError(3, 10)).isLessThan(1.1);
    double[] whole = traffic.run(10 * BYTES).probabilities();
    assertThat(Arrays.copyOfRange(whole, 3 * RECORDS, whole.length)).containsOnly(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 10})
  void aBusyGroupThatIsCheapLeavesTheTargetMet(int cost) {
    Traffic traffic = new Traffic().steady(10, RECORDS).grouped(i -> i % 3);
    Run run = traffic.costing(i -> i % 3 == 0 ? cost : 1000).run(BYTES / 5, true);
    assertWithin15Percent("a cheap group", run, 3, 10);
  }

  @Test
  void aCostIsNoWeight() {
    Run run = new Traffic().steady(5, RECORDS).costing(i -> i % 3 * 1000).run(BYTES);
    double[] sums = new double[3];
    IntStream.range(2 * RECORDS, 5 * RECORDS).forEach(i -> sums[i % 3] += run.probabilities()[i]);
    assertThat(sums[0]).isCloseTo(sums[2], withinPercentage(0.5));
    assertThat(sums[1]).isCloseTo(sums[2], withinPercentage(0.5));
    assertWithin15Percent("costs of 0, 1,000 and 2,000", run, 2, 5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWeightThatFollowsTheCostIsAllowedFor(boolean shared) {
    double[] sizes = sizes(8, 1);
    Traffic traffic = new Traffic().steady(8, RECORDS).costing(i -> sizes[i]);
    assertWithin15Percent("by size", traffic.weighing(i -> sizes[i]).run(BYTES, shared), 2, 8);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 20_000, 25_000})
  void oneHugeRecordStarvesNoOther(int huge) {
    Run run = new Traffic().steady(5, RECORDS).costing(i -> i == huge ? 1e12 : 1000).run(BYTES);
    assertThat(run.probabilities()[huge]).isGreaterThan(huge == 0 ? 0 : 0.05);
    double least =
        IntStream.range(3, 5 * RECORDS)
            .mapToDouble(i -> run.probabilities()[i])
            .min()
            .orElseThrow();
    assertThat(least).isGreaterThan(0.1 * 0.1);
    assertWithin15Percent("after a huge record", run, 3, 5);
  }

  @Test
  void whatFitsOrIsFreeIsKeptWhole() {
    double[] sizes = sizes(1, 1);
    Traffic traffic = new Traffic().steady(8, 500);
    assertThat(traffic.costing(i -> sizes[i]).run(BYTES).probabilities()).containsOnly(1);
    assertThat(traffic.costing(i -> 0).run(1).probabilities()).containsOnly(1);
  }

  @Test
  void groupsShareBytesRatherThanRecords() {
    Traffic traffic = new Traffic().steady(6, RECORDS).grouped(i -> i % 100 == 0 ? 2 : i % 2);
    Run run = traffic.costing(i -> i % 2 == 0 ? 500 : 1500).run(BYTES, true);
    assertThat(run.spentOn(2, 4)).isEqualTo(100 * 500);
    assertThat(run.spentOn(0, 4)).isCloseTo(475_000, withinPercentage(10));
    assertThat(run.spentOn(1, 4)).isCloseTo(475_000, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, Double.NaN, Double.POSITIVE_INFINITY})
  void aBadCostIsRefusedBeforeAnythingChanges(double bad) {
    SharedBudget budget = new SharedBudget(BYTES, Traffic.PERIOD);
    long[] before = budget.save();
    assertThatThrownBy(() -> budget.probabilityOf(5, 1, 1, bad))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("A cost must be finite and not negative, but was " + bad);
    assertThat(budget.save()).isEqualTo(before);
  }
}
