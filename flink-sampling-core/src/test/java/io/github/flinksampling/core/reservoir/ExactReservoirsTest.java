package io.github.flinksampling.core.reservoir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Draws;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Chao's and the pivotal reservoir, with the false-alarm rate of {@link DesignChecks}. */
class ExactReservoirsTest {
  private static final int RUNS = 40_000;
  private static final double[] SLIDES = {
    0.70, 2.6, 0.48, 0.40, 0.21, 0.73, 0.15, 0.43, 0.53, 0.05, 0.34, 3.70
  };

  enum Kind {
    CHAO,
    PIVOTAL;

    ReservoirMethod method(int size) {
      return this == CHAO ? ReservoirMethod.chao(size) : ReservoirMethod.pivotal(size);
    }

    Reservoir<Integer> create(int size, long seed) {
      return this == CHAO ? new ChaoReservoir<>(size, seed) : new PivotalReservoir<>(size, seed);
    }
  }

  /** Light weights with some zeros and some heavy ones. */
  static double[] skewedWeights(int count, Random random) {
    return random.doubles(count).map(u -> u < 0.1 ? 0 : 1 / Math.pow(1.01 - u, 1.5)).toArray();
  }

  static Stream<Arguments> populations() {
    return Stream.of(
        Arguments.of(5, SLIDES),
        Arguments.of(1, new double[] {3, 1, 4, 1}),
        Arguments.of(3, new double[] {1, 1, 1, 1, 1, 1, 1}),
        Arguments.of(3, new double[] {1, 2, 4, 8, 16, 32, 64, 100}),
        Arguments.of(4, new double[] {9, 8, 10, 1, 1, 2, 7, 30, 6, 12}));
  }

  @ParameterizedTest
  @MethodSource("populations")
  void chaoDrawsChaosDesign(int size, double[] weights) {
    DesignChecks.assertDesign(
        ExactDesigns.chao(size, weights),
        RUNS,
        seed -> ExactDesigns.mask(Draws.of(new ChaoReservoir<>(size, seed), weights)));
  }

  @ParameterizedTest
  @MethodSource("populations")
  void pivotalDrawsTheOrderedPivotalDesignWhileItsBufferLasts(int size, double[] weights) {
    DesignChecks.assertDesign(
        ExactDesigns.pivotal(ExactDesigns.inclusion(size, weights)),
        RUNS,
        seed -> ExactDesigns.mask(Draws.of(new PivotalReservoir<>(size, seed), weights)));
  }

  /** The slides' weights are rounded, so their table is only good to about 0.01. */
  @ParameterizedTest
  @CsvSource({
    "1 1 1 1 1",
    "1 1 .88 .73 .39 1",
    "1 1 .77 .64 .34 1 .24",
    ".91 1 .62 .51 .28 .94 .19 .56",
    ".77 1 .53 .44 .24 .80 .16 .48 .58",
    ".76 1 .52 .43 .23 .79 .16 .47 .57 .05",
    ".70 1 .48 .40 .21 .72 .15 .43 .52 .05 .34",
    ".53 1 .36 .30 .16 .54 .11 .32 .39 .04 .25 1"
  })
  void chaoGivesTheTableOfTheReservoirSlides(String row) {
    double[] printed = Stream.of(row.split(" ")).mapToDouble(Double::parseDouble).toArray();
    double[] weights = Arrays.copyOf(SLIDES, printed.length);
    double[] exact = ExactDesigns.inclusion(5, weights);
    assertThat(exact).containsExactly(printed, within(0.0101));
    DesignChecks.assertInclusion(exact, 10_000, s -> Draws.of(new ChaoReservoir<>(5, s), weights));
  }

  @ParameterizedTest
  @CsvSource({
    "100 1 1, 6 3 3", "1 2 3 4, 1.2 2.4 3.6 4.8", "1 2 3, 2 4 6", "1 3 2, 2 6 4",
    "2 1 3, 4 2 6", "2 3 1, 4 6 2", "3 1 2, 6 2 4", "3 2 1, 6 4 2"
  })
  void smallCasesHoldAtAnyScale(String weights, String sixths) {
    double[] expected =
        Stream.of(sixths.split(" ")).mapToDouble(k -> Double.parseDouble(k) / 6).toArray();
    for (double scale : new double[] {1, 1e-200, 1e200}) {
      double[] scaled =
          Stream.of(weights.split(" ")).mapToDouble(w -> Double.parseDouble(w) * scale).toArray();
      for (Kind kind : Kind.values()) {
        DesignChecks.assertInclusion(expected, 5000, s -> Draws.of(kind.create(2, s), scaled));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void probabilitiesHoldOverALongSkewedStream(Kind kind) {
    double[] weights = skewedWeights(150, new Random(1));
    DesignChecks.assertInclusion(
        ExactDesigns.inclusion(4, weights), RUNS, s -> Draws.of(kind.create(4, s), weights));
  }

  @ParameterizedTest
  @EnumSource
  void twoMergedPairsGiveOneHalfEach(Kind kind) {
    assertMergeIsExact(kind, 2, new double[] {1, 1, 1, 1}, 0, 0, 2, 4);
  }

  @ParameterizedTest
  @EnumSource
  void mergesWithHeavyRecordsAndEmptyPartsAreExact(Kind kind) {
    double[] weights = skewedWeights(70, new Random(2));
    weights[40] = 1e6;
    assertMergeIsExact(kind, 3, weights, 1, 0, 0, 25, 25, 27, 55, 70, 70);
    assertMergeIsExact(kind, 3, weights, 0, 0, 25, 55, 70);
  }

  /** Both parts make the same draws, and the second gets further with its last one. */
  @ParameterizedTest
  @EnumSource
  void mergesOfPartsWithOneSeedAreExact(Kind kind) {
    double[] weights = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.01, 0.01, 0.01, 0.01, 0.5, 0.5};
    assertMergeIsExact(kind, 1, weights, 0, 0, 5, 16);
    double[] shrinking = {4, 4, 4, 4, 1, 0.3, 0.3, 0.3, 0.3, 0.3, 0.6};
    assertMergeIsExact(kind, 1, shrinking, 0, 0, 5, 11);
  }

  private static void assertMergeIsExact(
      Kind kind, int size, double[] weights, long seedStep, int... cuts) {
    DesignChecks.assertInclusion(
        ExactDesigns.inclusion(size, weights),
        RUNS,
        run -> merged(kind, size, weights, run * cuts.length, seedStep, cuts).sample());
  }

  private static Reservoir<Integer> merged(
      Kind kind, int size, double[] weights, long seed, long seedStep, int... cuts) {
    Reservoir<Integer> all = Draws.fill(kind.create(size, seed), weights, cuts[0], cuts[1]);
    for (int i = 1; i + 1 < cuts.length; i++) {
      all.merge(Draws.fill(kind.create(size, seed + i * seedStep), weights, cuts[i], cuts[i + 1]));
    }
    return all;
  }

  @Property(tries = 2000, seed = "1")
  void sizeOrderAndTotalsHoldForAnyWeightsAndMerges(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int size = 1 + random.nextInt(8);
    int count = random.nextInt(120);
    double base = new double[] {1, 1.1, 3, 1e6, 1e50}[random.nextInt(5)];
    double[] weights =
        random.ints(count, -3, 4).mapToDouble(k -> k == 0 ? 0 : Math.pow(base, k) / 10).toArray();
    if (random.nextBoolean()) {
      Arrays.sort(weights);
    }
    int[] cuts = random.ints(5, 0, count + 1).sorted().toArray();
    cuts[0] = 0;
    Sample<Integer> sample =
        Draws.fill(merged(kind, size, weights, seed, 1, cuts), weights, cuts[4], count).sample();

    double total = Arrays.stream(weights).sum();
    double[] expected = ExactDesigns.inclusion(size, weights);
    assertThat(sample)
        .hasSize(Math.min(size, (int) Arrays.stream(weights).filter(w -> w > 0).count()));
    assertThat(sample.stream().map(Sampled::value)).isSorted().doesNotHaveDuplicates();
    assertThat(sample.count()).isEqualTo(count);
    assertThat(sample.totalWeight()).isCloseTo(total, withinPercentage(1e-10));
    assertThat(sample.stream().mapToDouble(s -> weights[s.value()] * s.weight()).sum())
        .isCloseTo(total, withinPercentage(1e-10));
    for (Sampled<Integer> record : sample) {
      assertThat(record.probability()).isCloseTo(expected[record.value()], withinPercentage(1e-10));
    }
  }
}
