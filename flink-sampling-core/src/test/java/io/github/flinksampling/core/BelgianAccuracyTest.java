package io.github.flinksampling.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.deferred.OrderedPivotal;
import io.github.flinksampling.core.deferred.Osod;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.Poisson;
import io.github.flinksampling.core.immediate.Systematic;
import io.github.flinksampling.core.testing.Belgians;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Draws;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Taxable income from 200 of the 589 Belgian municipalities, by population, against the errors
 * measured in R. The checks of bias and of frequencies each have a false-alarm rate of about 1e-6.
 */
class BelgianAccuracyTest {
  private static final int SIZE = Belgians.SIZE;
  private static final int RUNS = 4000;

  private double[] income;
  private double[] pi;

  @BeforeEach
  void readMunicipalities() throws IOException {
    Belgians belgians = Belgians.read();
    income = belgians.income();
    pi = belgians.pi();
  }

  private List<Sampled<Integer>> draw(String method, long seed) {
    return switch (method) {
      case "ids" -> Draws.of(new Ids(seed), pi);
      case "pivotal" -> Draws.of(new OrderedPivotal<>(seed), pi);
      case "osod" -> Draws.of(new Osod<>(seed), pi);
      case "systematic" -> Draws.of(new Systematic(seed), pi);
      case "poisson" -> Draws.of(new Poisson(seed), pi);
      default ->
          IntStream.of(FrameDesign.valueOf(method).draw(pi, seed))
              .mapToObj(unit -> Sampled.of(unit, pi[unit]))
              .toList();
    };
  }

  @ParameterizedTest
  @CsvSource({
    "ids,0.0042",
    "pivotal,0.0042",
    "osod,0.0042",
    "systematic,0.003",
    "poisson,0.041",
    "RANDOM_PIVOTAL,0.006",
    "RANDOM_SYSTEMATIC,0.0061",
    "MIDZUNO,0.0061",
    "MAXIMUM_ENTROPY,0.0062",
    // R has no figure for elimination. Its entropy is near the maximum, and so is its error.
    "ELIMINATION,0.0062"
  })
  void theTotalIsUnbiasedAndAsPreciseAsInR(String method, double errorInR) {
    double truth = Arrays.stream(income).sum();
    long[] counts = new long[pi.length];
    double bias = 0;
    double meanSquare = 0;
    for (long seed = 0; seed < RUNS; seed++) {
      List<Sampled<Integer>> sample = draw(method, seed);
      if (!method.equals("poisson")) {
        assertThat(sample.size()).isEqualTo(SIZE);
      }
      sample.forEach(s -> counts[s.value()]++);
      double error =
          sample.stream().mapToDouble(s -> income[s.value()] * s.weight()).sum() / truth - 1;
      bias += error / RUNS;
      meanSquare += error * error / RUNS;
    }
    double rmse = Math.sqrt(meanSquare);
    System.out.printf(
        "MEASURED Belgium, %s: error %.3f%%, bias %.4f%%%n", method, 100 * rmse, 100 * bias);
    assertThat(bias).isCloseTo(0, within(4.9 * rmse / Math.sqrt(RUNS)));
    assertThat(rmse).isCloseTo(errorInR, withinPercentage(10));
    DesignChecks.assertFrequencies(pi, counts, RUNS);
  }
}
