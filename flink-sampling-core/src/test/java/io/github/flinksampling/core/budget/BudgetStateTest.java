package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BudgetStateTest {
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private static double weight(Random random) {
    return random.nextInt(10) == 0 ? 0 : Math.exp(20 * random.nextGaussian());
  }

  private static Budget used(Random random) {
    Budget budget = new Budget(20, PERIOD);
    for (long time = 0, end = random.nextInt(4000); time < end; time += 5) {
      budget.probabilityOf(time, 1 / random.nextDouble());
    }
    return budget;
  }

  @Property(seed = "7", tries = 50)
  void resumingAtEveryRecordChangesNothing(@ForAll long seed) {
    Random random = new Random(seed);
    double target = random.nextDouble(0.1, 100);
    Budget straight = new Budget(target, PERIOD);
    Budget resumed = new Budget(target, PERIOD);
    long time = -5000;
    for (int i = 0; i < 2000; i++) {
      time += random.nextInt(500) == 0 ? random.nextInt(3000) : random.nextInt(-5, 12);
      double weight = weight(random);
      resumed = Budget.resume(target, PERIOD, resumed.save());
      assertThat(resumed.probabilityOf(time, weight))
          .isEqualTo(straight.probabilityOf(time, weight));
    }
  }

  @Property(seed = "12", tries = 40)
  void resumingChangesNothingWhenPeriodsInterleave(@ForAll long seed) {
    Random random = new Random(seed);
    double target = random.nextDouble(0.1, 30);
    int reach = 1000 << random.nextInt(8);
    Budget straight = new Budget(target, PERIOD);
    Budget resumed = new Budget(target, PERIOD);
    SharedBudget straightShared = new SharedBudget(target, PERIOD);
    SharedBudget resumedShared = new SharedBudget(target, PERIOD);
    int longest = 0;
    for (long now = 0; now < 30_000; now += 20) {
      long time = random.nextBoolean() ? now : now + random.nextInt(-reach, reach);
      double weight = weight(random);
      int group = random.nextInt(3);
      double cost = seed % 2 == 0 ? 1 : weight(random);
      longest = Math.max(longest, resumed.save().length);
      resumed = Budget.resume(target, PERIOD, resumed.save());
      resumedShared = SharedBudget.resume(target, PERIOD, resumedShared.save());
      assertThat(resumed.probabilityOf(time, weight, cost))
          .isEqualTo(straight.probabilityOf(time, weight, cost));
      assertThat(resumedShared.probabilityOf(time, group, weight, cost))
          .isEqualTo(straightShared.probabilityOf(time, group, weight, cost));
    }
    assertThat(longest).as("what fits a key's state beside IDS").isLessThanOrEqualTo(252);
  }

  @Property(seed = "14", tries = 300)
  void extremeTimesAndWeightsLeaveAStateThatRestores(@ForAll long seed) {
    Random random = new Random(seed);
    long[] times = {Long.MIN_VALUE, Long.MAX_VALUE};
    double[] costs = {0, Double.MIN_VALUE, 1, Double.MAX_VALUE};
    SharedBudget budget = new SharedBudget(5, PERIOD);
    for (int i = 0; i < 200; i++) {
      long time = i % 50 == 0 ? times[random.nextInt(2)] : random.nextLong(40_000);
      double weight = random.nextBoolean() ? Double.MAX_VALUE : Double.MIN_NORMAL;
      double cost = seed % 2 == 0 ? 1 : costs[random.nextInt(costs.length)];
      double probability = budget.probabilityOf(time, random.nextInt(2), weight, cost);
      assertThat(probability).isBetween(0x1p-60, 1.0);
      budget = SharedBudget.resume(5, PERIOD, budget.save());
    }
  }

  @Test
  void inputInOrderNeedsFewWords() {
    Random random = new Random(13);
    Budget budget = new Budget(20, PERIOD);
    for (long period = 0; period < 1000; period += 1 + random.nextInt(3)) {
      for (int i = random.nextInt(200); i > 0; i--) {
        budget.probabilityOf(period * 1000, weight(random));
      }
    }
    assertThat(budget.save().length).isLessThanOrEqualTo(106);
  }

  @Test
  void aSharedBudgetResumesAndStaysSmall() {
    Random random = new Random(8);
    SharedBudget straight = new SharedBudget(50, PERIOD);
    SharedBudget resumed = new SharedBudget(50, PERIOD);
    for (int i = 0; i < 50_000; i++) {
      long group = random.nextBoolean() ? random.nextInt(5) : i;
      double weight = weight(random);
      if (i % 1777 == 0) {
        resumed = SharedBudget.resume(50, PERIOD, resumed.save());
      }
      assertThat(resumed.probabilityOf(i / 10, group, weight))
          .isEqualTo(straight.probabilityOf(i / 10, group, weight));
    }
    long[] saved = resumed.save();
    assertThat(saved.length).isLessThan(68_000);
    assertThat(SharedBudget.resume(51, PERIOD, saved).save())
        .isEqualTo(new SharedBudget(51, PERIOD).save());
    assertThatThrownBy(() -> SharedBudget.resume(50, PERIOD, new long[9]))
        .isInstanceOf(CorruptStateException.class);
    saved[3] = Words.of(Double.NaN);
    assertThatThrownBy(() -> SharedBudget.resume(50, PERIOD, saved))
        .isInstanceOf(CorruptStateException.class);
  }

  @Test
  void anotherTargetOrPeriodStartsAfresh() {
    long[] saved = used(new Random(9)).save();
    assertThat(Budget.resume(21, PERIOD, saved).save()).isEqualTo(new Budget(21, PERIOD).save());
    assertThat(Budget.resume(20, Traffic.PERIOD, saved).save())
        .isEqualTo(new Budget(20, Traffic.PERIOD).save());
  }

  @Property(seed = "10", tries = 3000)
  void alteredStateIsRefusedOrGivesUsableProbabilities(@ForAll long seed) {
    Random random = new Random(seed);
    long[] saved = used(random).save();
    int at = random.nextInt(saved.length);
    switch (random.nextInt(4)) {
      case 0 -> saved[at] ^= 1L << random.nextInt(64);
      case 1 -> saved[at] = random.nextLong();
      case 2 -> saved[at] = random.nextBoolean() ? 0 : Words.of(Double.NaN);
      default -> saved = Arrays.copyOf(saved, at);
    }
    Budget budget;
    try {
      budget = Budget.resume(20, PERIOD, saved);
    } catch (CorruptStateException refused) {
      assertThat(refused).hasMessageContaining("corrupt");
      return;
    }
    double least = 1;
    double most = 0;
    for (long time = 0; time < 7000; time += 10) {
      double probability = budget.probabilityOf(time, 1);
      least = Math.min(least, probability);
      most = Math.max(most, probability);
    }
    assertThat(least).isPositive();
    assertThat(most).isLessThanOrEqualTo(1);
  }
}
