package io.github.flinksampling.core.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.testing.DesignChecks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** 1,000 of 10,000 units, with probabilities from 1e-6 to 1 - 1e-6. */
class MaximumEntropyTest {
  private static final int UNITS = 10_000;
  private static final int SIZE = 1_000;
  private static final int EXTREME = 1_000;
  private static final double[] PI = probabilities();

  /** The first units have evenly spaced log-odds, and the others share what is left unequally. */
  private static double[] probabilities() {
    double[] pi = new double[UNITS];
    double most = Math.log(999_999);
    Arrays.setAll(
        pi,
        k ->
            k < EXTREME
                ? 1 / (1 + Math.exp(most * (1 - 2.0 * k / (EXTREME - 1))))
                : (1 + k % 3) / 36.0);
    return pi;
  }

  /** By the plain recursion over all other coins, with nothing left out. */
  private static double oddsOfInclusion(double[] logOdds, int unit) {
    double[] heads = new double[SIZE + 1];
    heads[0] = 1;
    for (int other = 0; other < UNITS; other++) {
      double chance = other == unit ? 0 : 1 / (1 + Math.exp(-logOdds[other]));
      for (int count = SIZE; count >= 0; count--) {
        heads[count] = heads[count] * (1 - chance) + (count > 0 ? heads[count - 1] * chance : 0);
      }
    }
    return Math.exp(logOdds[unit]) * heads[SIZE - 1] / heads[SIZE];
  }

  private static double worstError(double[] logOdds) {
    return IntStream.of(0, 100, 300, 499, 700, 900, 999, 1000, 5000, 9999)
        .mapToDouble(k -> Math.abs(oddsOfInclusion(logOdds, k) * (1 - PI[k]) / PI[k] - 1))
        .max()
        .orElseThrow();
  }

  @Test
  void theFittedCoinsGiveEvenTheExtremeProbabilitiesToNineDigits() {
    double error = worstError(MaximumEntropy.fit(PI, SIZE));
    System.out.printf("MEASURED maximum entropy: worst relative error %.1e%n", error);
    assertThat(error).isLessThan(1e-9);
    double[] unfitted = Arrays.stream(PI).map(p -> Math.log(p / (1 - p))).toArray();
    assertThat(worstError(unfitted)).isGreaterThan(1e-4);
  }

  /** The false-alarm rate is that of {@link DesignChecks}. */
  @Test
  void drawsHaveTheSizeAndTheFrequencies() {
    int runs = 3_000;
    Coins coins = new Coins(MaximumEntropy.fit(PI, SIZE));
    long[] counts = new long[UNITS];
    for (int seed = 0; seed < runs; seed++) {
      BitSet sample = coins.draw(SIZE, Generator.seeded(seed));
      assertThat(sample.cardinality()).isEqualTo(SIZE);
      sample.stream().forEach(unit -> counts[unit]++);
    }
    DesignChecks.assertFrequencies(PI, counts, runs);
    double[] wrong = Arrays.stream(PI).map(p -> 0.99 * p).toArray();
    assertThatThrownBy(() -> DesignChecks.assertFrequencies(wrong, counts, runs))
        .isInstanceOf(AssertionError.class);
    assertThat(FrameDesign.MAXIMUM_ENTROPY.draw(PI, 1)).hasSize(SIZE);
  }
}
