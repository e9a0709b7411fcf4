package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.internal.FixedPoint;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BudgetTest {
  private static final int TARGET = 200;

  private static void assertOnTarget(String input, int[] selected, int from) {
    IntSummaryStatistics range = Arrays.stream(selected).skip(from).summaryStatistics();
    System.out.printf("MEASURED %s: %d to %d a period%n", input, range.getMin(), range.getMax());
    assertThat(range.getCount()).isPositive();
    assertThat(range.getMin()).isGreaterThanOrEqualTo(180);
    assertThat(range.getMax()).isLessThanOrEqualTo(220);
    assertThat(Arrays.stream(selected).max().orElseThrow()).isLessThanOrEqualTo(2 * TARGET);
  }

  @ParameterizedTest
  @CsvSource({"210,1", "1000,1", "50000,1", "10000,1000", "10000,15000", "10000,60000"})
  void steadyInputMeetsTheTargetHoweverCoarseItsTimes(int perPeriod, long tick) {
    Run run = new Traffic().steady(20, perPeriod).inTicksOf(tick).run(TARGET);
    assertOnTarget("even " + perPeriod + ", tick " + tick, run.selected(1), 2);
  }

  @Test
  void randomArrivalsMeetTheTargetAfterAPartialFirstPeriod() {
    Traffic traffic = new Traffic().steady(0.9, 0).steady(0.1, 2000).random(100, 2000);
    assertOnTarget("random", traffic.run(TARGET).selected(1), 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-200, 1e200})
  void heavyTailedWeightsMeetTheTarget(double scale) {
    Random random = new Random(2);
    Traffic traffic = new Traffic().random(100, 5000);
    Run run = traffic.weighing(i -> scale / random.nextDouble()).run(TARGET);
    assertOnTarget("Pareto weights", run.selected(1), 2);
  }

  @Test
  void probabilitiesAreProportionalToWeights() {
    Budget budget = new Budget(TARGET, Traffic.PERIOD);
    double[] sums = new double[3];
    for (int i = 0; i < 30_000; i++) {
      double probability = budget.probabilityOf(i * 10L, i % 3);
      sums[i % 3] += i >= 12_000 ? probability : 0;
    }
    assertThat(sums[0]).isZero();
    assertThat(sums[2] / sums[1]).isCloseTo(2, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({"first period,0,0", "steady,4,0", "mid-period,4.5,0", "after silence,3,1000"})
  void aHundredfoldBurstIsBoundedAndCounted(String when, double before, int silence) {
    Traffic traffic = new Traffic().steady(before, 10_000).steady(silence, 0);
    Run run = traffic.steady(1, 1_000_000).steady(7 + before % 1, 10_000).run(TARGET);
    int[] selected = run.selected(1);
    int burst = (int) before + silence;
    assertOnTarget("after a burst, " + when, selected, (int) Math.ceil(before) + silence + 2);
    DoubleSummaryStatistics errors =
        LongStream.range(0, 40).mapToDouble(seed -> Math.abs(run.error(seed))).summaryStatistics();
    System.out.printf(
        "MEASURED burst, %s: %d selected, worst error %.4f%n",
        when, selected[burst], errors.getMax());
    assertThat(errors.getMax()).isLessThan(0.05);
  }

  /** False alarm rate below 1e-6: the mean of 4,000 bounded errors, within 5 standard errors. */
  @Test
  void theEstimatedCountIsUnbiased() {
    Run run = new Traffic().steady(2, 400).steady(1, 40_000).steady(2, 400).run(TARGET);
    double[] errors = LongStream.range(0, 4000).mapToDouble(run::error).toArray();
    double mean = Arrays.stream(errors).average().orElseThrow();
    double standardError = Math.sqrt(Arrays.stream(errors).map(e -> e * e).sum()) / errors.length;
    System.out.printf("MEASURED bias %.6f, standard error %.6f%n", mean, standardError);
    assertThat(Math.abs(mean)).isLessThan(5 * standardError);
    assertThat(10 * standardError).as("the bias that would be noticed").isLessThan(0.002);
  }

  @Test
  void aBurstWithOneTimestampIsBoundedAndStillSampled() {
    Traffic traffic = new Traffic().steady(4, 10_000).steady(1, 1_000_000).steady(5, 10_000);
    Run run = traffic.inTicksOf(Traffic.MILLIS).run(TARGET);
    assertOnTarget("after one timestamp", run.selected(1), 6);
    double worst =
        LongStream.range(0, 40).mapToDouble(seed -> Math.abs(run.error(seed))).max().orElseThrow();
    System.out.printf("MEASURED burst with one timestamp: worst error %.4f%n", worst);
    assertThat(worst).isLessThan(0.15);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 60_000})
  void inputWithinTheTargetIsKeptWhole(long tick) {
    Traffic traffic = new Traffic().steady(2, TARGET).steady(3, 0).steady(1, 3).steady(2, TARGET);
    assertThat(traffic.inTicksOf(tick).run(TARGET).probabilities()).containsOnly(1);
  }

  @Property(seed = "6", tries = 600)
  void anyInputInOrderStaysBelowTheCeilingAndKeepsAChance(@ForAll long seed) {
    Random random = new Random(seed);
    int target = 2 + random.nextInt(1 << random.nextInt(9));
    Budget budget = new Budget(target, Traffic.PERIOD);
    SharedBudget shared = new SharedBudget(target, Traffic.PERIOD);
    Ids ids = new Ids(seed);
    Map<Long, Integer> selected = new HashMap<>();
    long time = 0;
    double least = 1;
    for (int phase = 0; phase < 20; phase++) {
      int gap = 1 << random.nextInt(19);
      double scale = Math.pow(10, random.nextInt(-250, 250));
      double growth = random.nextBoolean() ? 1 : 1.02;
      for (int i = random.nextInt(1 << random.nextInt(13)); i >= 0; i--) {
        time += random.nextInt(gap);
        scale *= growth;
        double weight = scale / random.nextDouble();
        double probability =
            seed % 2 == 0
                ? budget.probabilityOf(time, weight)
                : shared.probabilityOf(time, 20 / (1 + random.nextInt(20)), weight);
        least = Math.min(least, probability);
        selected.merge(time / Traffic.MILLIS, ids.offer(probability) ? 1 : 0, Integer::sum);
      }
    }
    assertThat(Collections.max(selected.values())).isLessThanOrEqualTo(2 * target);
    assertThat(FixedPoint.of(least)).isPositive();
  }

  @Test
  void unorderedTimesDoNotRenewTheAllowance() {
    Random random = new Random(3);
    Budget budget = new Budget(TARGET, Traffic.PERIOD);
    double spent = 0;
    for (long time = 0; time < 50 * Traffic.MILLIS; time += 10) {
      double probability = budget.probabilityOf(time - random.nextLong(5 * Traffic.MILLIS), 1);
      spent += time >= 10 * Traffic.MILLIS ? probability : 0;
    }
    assertThat(spent / 40).isCloseTo(TARGET, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MAX_VALUE, Long.MIN_VALUE, 86_400_000})
  void oneStrayTimeDoesNotStopTheClock(long stray) {
    Budget budget = new Budget(TARGET, Traffic.PERIOD);
    double[] spent = new double[8];
    for (long time = 0; time < 8 * Traffic.MILLIS; time += 10) {
      spent[(int) (time / Traffic.MILLIS)] +=
          budget.probabilityOf(time == 70_000 ? stray : time, 1);
    }
    assertThat(spent[1]).isCloseTo(TARGET, withinPercentage(10));
    assertOnTarget("stray", Arrays.stream(spent, 2, 8).mapToInt(sum -> (int) sum).toArray(), 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, Double.NaN, Double.POSITIVE_INFINITY})
  void badNumbersAreRefusedBeforeAnythingChanges(double bad) {
    Budget budget = new Budget(TARGET, Traffic.PERIOD);
    long[] before = budget.save();
    assertThatThrownBy(() -> budget.probabilityOf(5, bad))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining(String.valueOf(bad));
    assertThat(budget.save()).isEqualTo(before);
    assertThatThrownBy(() -> new Budget(bad, Traffic.PERIOD)).hasMessageContaining("target");
    assertThatThrownBy(() -> new Budget(1, Duration.ZERO)).hasMessageContaining("period");
  }
}
