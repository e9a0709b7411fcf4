package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The period after a burst. A true share of 5% of intervals that miss unmarked exceeds 7% in 1,000
 * seeded runs with probability 0.002.
 */
class AfterABurstTest {
  private static final double MOST_UNMARKED = 0.07;

  private static double[] probabilitiesIn(int period, Run run) {
    return IntStream.range(0, run.probabilities().length)
        .filter(i -> run.periodOf(i) == period)
        .mapToDouble(i -> run.probabilities()[i])
        .toArray();
  }

  private static Coverage coverage(double[] probabilities, double truth) {
    Coverage coverage = new Coverage();
    for (int seed = 0; seed < 1000; seed++) {
      List<Sampled<Integer>> sample = Draws.of(new Ids(seed), probabilities);
      coverage.add(Estimator.<Integer>count().estimate(sample), truth);
    }
    return coverage;
  }

  private static void assertRecovers(String what, int target, Run run, int period) {
    double[] probabilities = probabilitiesIn(period, run);
    double kept = run.spent(period, period + 1)[0] / Math.min(target, probabilities.length);
    Coverage coverage = coverage(probabilities, probabilities.length);
    System.out.printf(
        "MEASURED after %s, target %d: keeps %.2f, missed while reliable %.3f%n",
        what, target, kept, coverage.missedWhileReliable());
    assertThat(kept).as(what).isGreaterThanOrEqualTo(0.5);
    assertThat(coverage.missedWhileReliable()).as(what).isLessThanOrEqualTo(MOST_UNMARKED);
  }

  @Test
  void theCheckRejectsAPeriodThatIsPartlyStarved() {
    double[] starved = new double[2000];
    Arrays.setAll(starved, i -> i < 300 ? 1e-9 : 0.1);
    assertThat(coverage(starved, starved.length).missedWhileReliable())
        .isGreaterThan(MOST_UNMARKED);
  }

  @ParameterizedTest
  @CsvSource({"200,false", "200,true", "20,false"})
  void aFewRecordsAfterAMillion(int target, boolean shared) {
    Traffic traffic = new Traffic().steady(1, 1_000_000).steady(1, 150);
    assertRecovers("a million", target, traffic.run(target, shared), 1);
  }

  @ParameterizedTest
  @CsvSource({"200,false,100", "200,true,100", "20,false,100", "1000,false,100", "200,false,3"})
  void burstsOfRecords(int target, boolean shared, int times) {
    int usual = 2000;
    int burst = times * usual;
    Traffic even = new Traffic().steady(3, usual).steady(1, burst).steady(1, usual);
    assertRecovers("an even burst", target, even.run(target, shared), 4);
    Traffic coarse = even.inTicksOf(Traffic.MILLIS);
    assertRecovers("a burst of one timestamp", target, coarse.run(target, shared), 4);
    Traffic spike = new Traffic().random(3, usual).batches(1, burst, usual).random(1, usual);
    assertRecovers("a spike", target, spike.run(target, shared), 4);
    Traffic across = new Traffic().steady(3.5, usual).steady(1, burst).steady(1.5, usual);
    assertRecovers("a burst across two periods", target, across.run(target, shared), 5);
    Traffic batched = new Traffic().batches(3, usual, 0).batches(2, burst, 0).batches(1, usual, 0);
    assertRecovers("two large batches", target, batched.run(target, shared), 5);
    Traffic mixed = new Traffic().batches(3, usual, 0).steady(1, burst);
    mixed.batches(1, usual, 0, () -> 0);
    assertRecovers("an even burst among batches", target, mixed.run(target, shared), 4);
  }

  @ParameterizedTest
  @CsvSource({
    "200,false,1e2",
    "200,false,1e6",
    "200,false,1e12",
    "200,false,1e-12",
    "20,false,1e6",
    "200,true,1e6",
    "200,true,1e12"
  })
  void burstsOfWeights(int target, boolean shared, double times) {
    Random random = new Random(5);
    for (int from : new int[] {6000, 7000}) {
      Traffic traffic = new Traffic().steady(5, 2000);
      traffic.weighing(i -> (i >= from && i < 8000 ? times : 1) * random.nextDouble(1, 3));
      assertRecovers("weights times " + times, target, traffic.run(target, shared), 4);
    }
  }

  @ParameterizedTest
  @CsvSource({"0", "6000", "7000"})
  void oneHugeWeightStarvesNoOtherRecord(int record) {
    Run run = new Traffic().steady(5, 2000).weighing(i -> i == record ? 1e9 : 1).run(200);
    assertThat(run.probabilities()[record]).isEqualTo(1);
    assertThat(run.kept(0, 5).getMin()).isGreaterThan(0.9);
    assertThat(run.relativeError(1, 5)).isLessThan(1.1);
  }
}
