package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.Random;
import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Budgets that the released jars have run and saved. */
class EarlierFormatsTest {
  private static final int TARGET = 200;
  private static final int USUAL = 2000;

  /** Runs the released budget over the times, adds up what it spends, and returns its words. */
  private static long[] saved(Release release, boolean shared, long[] times, double[] spent)
      throws Exception {
    Release.Released budget = release.budget(TARGET, Traffic.PERIOD, shared);
    for (long time : times) {
      spent[(int) (time / Traffic.MILLIS)] += budget.probabilityOf(time, time % 7, 1, 1);
    }
    return budget.save();
  }

  private static long[] times(int inFourthPeriod) {
    Random random = new Random(1);
    long[] times = new long[6 * USUAL + inFourthPeriod];
    Arrays.setAll(
        times,
        i -> (i < 7 * USUAL ? i / USUAL : 3) * Traffic.MILLIS + random.nextLong(Traffic.MILLIS));
    Arrays.sort(times);
    return times;
  }

  @ParameterizedTest
  @CsvSource({
    "false,2000,0,2",
    "false,2000,1500,3",
    "false,2000,6001,2",
    "false,2000,7000,2",
    "false,2000,8000,2",
    "true,2000,7000,5",
    "false,200000,7000,4",
    "false,200000,150000,4",
    "true,200000,150000,5"
  })
  void goesOnWithinTheCeiling(boolean shared, int inFourthPeriod, int stop, int onTargetFrom)
      throws Exception {
    for (Release release : Release.values()) {
      goesOn(release, shared, times(inFourthPeriod), stop, onTargetFrom);
    }
  }

  private static void goesOn(
      Release release, boolean shared, long[] times, int stop, int onTargetFrom) throws Exception {
    double[] spent = new double[7];
    long[] saved = saved(release, shared, Arrays.copyOf(times, stop), spent);
    LongToDoubleFunction resumed;
    if (shared) {
      long[] again = SharedBudget.resume(TARGET, Traffic.PERIOD, saved).save();
      SharedBudget budget = SharedBudget.resume(TARGET, Traffic.PERIOD, again);
      resumed = time -> budget.probabilityOf(time, time % 7, 1);
    } else {
      long[] again = Budget.resume(TARGET, Traffic.PERIOD, saved).save();
      Budget budget = Budget.resume(TARGET, Traffic.PERIOD, again);
      resumed = time -> budget.probabilityOf(time, 1);
    }
    for (long time : Arrays.copyOfRange(times, stop, times.length)) {
      spent[(int) (time / Traffic.MILLIS)] += resumed.applyAsDouble(time);
    }
    System.out.println(
        "MEASURED across a restore from "
            + release
            + ": "
            + Arrays.toString(Arrays.stream(spent).mapToLong(Math::round).toArray()));
    assertThat(Arrays.stream(spent).max().orElseThrow()).isLessThanOrEqualTo(2 * TARGET - 2);
    for (int period = onTargetFrom; period < spent.length; period++) {
      assertThat(spent[period]).as("period %d", period).isCloseTo(TARGET, withinPercentage(10));
    }
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aBudgetThatTheSecondReleaseWasStarvingRecovers(boolean shared) throws Exception {
    Release.Released released = Release.SECOND.budget(TARGET, Traffic.PERIOD, shared);
    new Traffic().staggered(40, 6000, 10, 0, 10, 20, 30).run(TARGET, released);
    long[] saved = released.save();
    Budget plain = shared ? null : Budget.resume(TARGET, Traffic.PERIOD, saved);
    Run.Rule resumed =
        shared
            ? SharedBudget.resume(TARGET, Traffic.PERIOD, saved)::probabilityOf
            : (time, group, weight, cost) -> plain.probabilityOf(time, weight);
    Run run = new Traffic().staggered(50, 6000, 10, -40, -30, -20, -10).run(TARGET, resumed);
    assertThat(Arrays.stream(run.probabilities()).min().orElseThrow()).isGreaterThan(0.002);
    assertThat(run.kept(43, 60).getAverage()).isCloseTo(1, withinPercentage(15));
    long[] cut = Arrays.copyOf(saved, saved.length - 1);
    assertThatThrownBy(() -> SharedBudget.resume(TARGET, Traffic.PERIOD, cut))
        .isInstanceOf(CorruptStateException.class);
  }

  @Test
  void otherSettingsStartAfreshAndDamageIsRefused() throws Exception {
    long[] saved = saved(Release.FIRST, false, times(USUAL), new double[7]);
    assertThat(Budget.resume(21, Traffic.PERIOD, saved).save())
        .isEqualTo(new Budget(21, Traffic.PERIOD).save());
    long[] cut = Arrays.copyOf(saved, saved.length - 1);
    assertThatThrownBy(() -> Budget.resume(TARGET, Traffic.PERIOD, cut))
        .isInstanceOf(CorruptStateException.class);
    saved[28] = Words.of(-1);
    assertThatThrownBy(() -> Budget.resume(TARGET, Traffic.PERIOD, saved))
        .hasMessageContaining("spending");
  }
}
