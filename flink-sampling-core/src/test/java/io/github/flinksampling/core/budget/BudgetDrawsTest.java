package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What is selected when periods interleave. */
class BudgetDrawsTest {
  /**
   * Each of 360 records within 5.5 standard errors: a false alarm rate of about 10<sup>-4</sup>.
   */
  @Test
  void eachRecordIsSelectedAtItsProbability() {
    Random random = new Random(2);
    Traffic traffic = new Traffic().backfill(3, 12, 10, 120).weighing(i -> random.nextDouble(1, 4));
    Run run = traffic.run(12);
    int runs = 10_000;
    int[] selected = new int[run.probabilities().length];
    for (int seed = 1; seed <= runs; seed++) {
      run.draw(seed, i -> selected[i]++);
    }
    assertThat(worstDeviation(run.probabilities(), selected, runs)).isLessThan(5.5);
    double[] slightlyWrong =
        Arrays.stream(run.probabilities()).map(p -> p < 0.5 ? p * 1.08 : p).toArray();
    assertThat(worstDeviation(slightlyWrong, selected, runs)).isGreaterThan(5.5);
  }

  private static double worstDeviation(double[] p, int[] selected, int runs) {
    return IntStream.range(0, p.length)
        .mapToDouble(
            i -> Math.abs(selected[i] - runs * p[i]) / Math.sqrt(runs * p[i] * (1 - p[i]) + 1e-9))
        .max()
        .orElseThrow();
  }

  private static Named<Supplier<Traffic>> shape(String name, Supplier<Traffic> traffic) {
    return Named.of(name, traffic);
  }

  static Stream<Named<Supplier<Traffic>>> shapes() {
    return Stream.of(
        shape("batches", () -> new Traffic().batches(6, 2000, 50)),
        shape("strays", () -> new Traffic().steady(8, 500).shifted(700, 450, () -> 180_000)),
        shape("backfill", () -> new Traffic().backfill(4, 24, 60, 720)),
        shape("burst", () -> new Traffic().steady(2, 300).steady(1, 30_000).steady(2, 150)),
        shape("weights", () -> new Traffic().steady(5, 500).weighing(i -> i / 500 == 2 ? 1e6 : 1)),
        shape("huge weight", () -> new Traffic().steady(5, 500).weighing(i -> i == 1200 ? 1e6 : 1)),
        shape(
            "one group's burst",
            () ->
                new Traffic()
                    .steady(2, 500)
                    .steady(1, 10_400)
                    .steady(2, 500)
                    .grouped(i -> i >= 1000 && i < 11_400 && i % 21 > 0 ? 0 : i % 5)));
  }

  /** The mean of 1,000 errors within 4.5 standard errors: a false alarm rate of 10<sup>-5</sup>. */
  @Tag("slow")
  @ParameterizedTest
  @MethodSource("shapes")
  void theCountIsUnbiased(Supplier<Traffic> traffic) {
    for (boolean shared : new boolean[] {false, true}) {
      Run run = traffic.get().run(50, shared);
      double[] errors = IntStream.rangeClosed(1, 1000).mapToDouble(run::error).toArray();
      double mean = Arrays.stream(errors).average().orElseThrow();
      double standardError =
          Math.sqrt(Arrays.stream(errors).map(e -> (e - mean) * (e - mean)).sum()) / errors.length;
      System.out.printf("MEASURED bias %.5f, standard error %.5f%n", mean, standardError);
      assertThat(Math.abs(mean)).isLessThan(4.5 * standardError);
      assertThat(Math.abs(mean + (shared ? 0.04 : 0.01)))
          .as("a small bias")
          .isGreaterThan(4.5 * standardError);
    }
  }
}
