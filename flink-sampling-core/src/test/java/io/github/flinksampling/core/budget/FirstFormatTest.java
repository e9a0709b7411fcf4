package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Budgets that the jar of release 0.1.0 has run and saved. */
class FirstFormatTest {
  private static final int TARGET = 200;
  private static final int USUAL = 2000;
  private static URLClassLoader release;

  @BeforeAll
  static void openRelease() throws IOException {
    Path jar =
        Path.of(System.getProperty("project.root"), "releases", "flink-sampling-core-0.1.0.jar");
    release = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null);
  }

  @AfterAll
  static void closeRelease() throws IOException {
    release.close();
  }

  /** Runs the released budget over the times, adds up what it spends, and returns its words. */
  private static long[] saved(boolean shared, long[] times, double[] spent) throws Exception {
    Class<?> type = release.loadClass((shared ? SharedBudget.class : Budget.class).getName());
    Object budget =
        type.getConstructor(double.class, Duration.class).newInstance(TARGET, Traffic.PERIOD);
    Method probabilityOf =
        shared
            ? type.getMethod("probabilityOf", long.class, long.class, double.class)
            : type.getMethod("probabilityOf", long.class, double.class);
    for (long time : times) {
      Object[] arguments = shared ? new Object[] {time, time % 7, 1.0} : new Object[] {time, 1.0};
      spent[(int) (time / Traffic.MILLIS)] += (double) probabilityOf.invoke(budget, arguments);
    }
    return (long[]) type.getMethod("save").invoke(budget);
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
    long[] times = times(inFourthPeriod);
    double[] spent = new double[7];
    long[] saved = saved(shared, Arrays.copyOf(times, stop), spent);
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
        "MEASURED across a restore from 0.1.0: "
            + Arrays.toString(Arrays.stream(spent).mapToLong(Math::round).toArray()));
    assertThat(Arrays.stream(spent).max().orElseThrow()).isLessThanOrEqualTo(2 * TARGET - 2);
    for (int period = onTargetFrom; period < spent.length; period++) {
      assertThat(spent[period]).as("period %d", period).isCloseTo(TARGET, withinPercentage(10));
    }
  }

  @Test
  void otherSettingsStartAfreshAndDamageIsRefused() throws Exception {
    long[] saved = saved(false, times(USUAL), new double[7]);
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
