package io.github.flinksampling.core.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each statistical check has the false-alarm rate of {@link DesignChecks}. */
class FrameDesignTest {
  private static final int RUNS = 30_000;

  private static long[] draws(FrameDesign design, int runs, double... probabilities) {
    return LongStream.range(0, runs)
        .map(seed -> ExactDesigns.mask(IntStream.of(design.draw(probabilities, seed))))
        .toArray();
  }

  /** The other four have the same size and probabilities, so they are the slightly wrong ones. */
  @ParameterizedTest
  @EnumSource
  void eachMatchesItsOwnExactDesignAndNoOther(FrameDesign design) {
    double[] probabilities = {.75, .25, .875, .5, .875, .75};
    long[] samples = draws(design, 5 * RUNS, probabilities);
    for (FrameDesign candidate : FrameDesign.values()) {
      Map<Long, Double> exact = ExactFrameDesigns.of(candidate, probabilities);
      if (candidate == design) {
        DesignChecks.assertDesign(exact, samples);
      } else {
        assertThatThrownBy(() -> DesignChecks.assertDesign(exact, samples), "%s", candidate)
            .isInstanceOf(AssertionError.class);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void tiesCertaintiesAndRoundedSumsKeepTheDesign(FrameDesign design) {
    for (double[] probabilities :
        new double[][] {
          {.4, 1, .4, 0, .8, .4}, {.7, .2, .1}, {.9, .9, .9, .3}, {.4, .4, .4, .4, .4}, {.99, .01}
        }) {
      DesignChecks.assertDesign(
          ExactFrameDesigns.of(design, probabilities), draws(design, RUNS / 2, probabilities));
    }
  }

  @Test
  void midzunoIsTheOriginalMethodWhereThatApplies() {
    double[] shares = {.05, .1, .15, .3, .4};
    double[] probabilities = Arrays.stream(shares).map(share -> share + (1 - share) / 2).toArray();
    DesignChecks.assertDesign(
        ExactFrameDesigns.oneByShare(3, shares), draws(FrameDesign.MIDZUNO, RUNS, probabilities));
  }

  @Property(tries = 1000, seed = "1")
  void anyWeightsGiveExactlyTheSize(@ForAll long seed) {
    Random random = new Random(seed);
    double base = new double[] {1, 2, 1e3, 1e20, 1e300}[random.nextInt(5)];
    double[] weights = random.doubles(1 + random.nextInt(60)).map(u -> Math.pow(base, u)).toArray();
    int size = 1 + random.nextInt(weights.length);
    double[] probabilities = Probabilities.forSize(weights, size);
    if (random.nextBoolean()) {
      Arrays.setAll(probabilities, unit -> 1 - probabilities[unit]);
      size = weights.length - size;
    }
    double[] given = probabilities.clone();
    for (FrameDesign design : FrameDesign.values()) {
      int[] sample = design.draw(given, seed);
      assertThat(sample).hasSize(size).isSorted().doesNotHaveDuplicates();
      assertThat(IntStream.of(sample).filter(unit -> given[unit] == 0)).isEmpty();
      assertThat(IntStream.of(sample).filter(unit -> given[unit] == 1).count())
          .isEqualTo(Arrays.stream(given).filter(chance -> chance == 1).count());
      assertThat(given).isEqualTo(probabilities);
    }
  }

  /** Two draws of 100 from 200 agree by chance less than once in 10^30. */
  @ParameterizedTest
  @EnumSource
  void withoutASeedEachDrawIsNew(FrameDesign design) {
    double[] halves = new double[200];
    Arrays.fill(halves, 0.5);

    assertThat(design.draw(halves)).hasSize(100).isNotEqualTo(design.draw(halves));
  }

  @ParameterizedTest
  @EnumSource
  void framesThatLeaveNoChoice(FrameDesign design) {
    assertThat(design.draw(new double[] {0, -0.0}, 1)).isEmpty();
    assertThat(design.draw(new double[] {1, 1, 1}, 1)).containsExactly(0, 1, 2);
    assertThat(design.draw(new double[] {0, 1, 0, 1}, 1)).containsExactly(1, 3);
    assertThat(design.draw(new double[] {1e-12, 1, Double.MIN_VALUE}, 1)).containsExactly(1);
    assertThat(design.draw(new double[] {1 - 1e-12, 0, 1 - 1e-16}, 1)).containsExactly(0, 2);
    assertThat(design.draw(new double[] {1e-18, 1 - 1e-10, 1e-17}, 1)).containsExactly(1);
    assertThat(design.draw(new double[] {1e-10, 1 - 1e-16, 1 - 1e-16}, 1)).containsExactly(1, 2);
  }

  @ParameterizedTest
  @EnumSource
  void badInputIsRefusedByName(FrameDesign design) {
    for (double bad : new double[] {Double.NaN, -0.5, 1.5, Double.POSITIVE_INFINITY}) {
      assertThatThrownBy(() -> design.draw(new double[] {.5, .5, bad}, 1))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageEndingWith("between 0 and 1, but was " + bad + " at index 2");
    }
    assertThatThrownBy(() -> design.draw(new double[] {.5, .5, .25}, 1))
        .hasMessageContaining("must be a whole number, but was 1.25");
    assertThatThrownBy(() -> design.draw(new double[] {.5, .50000001}, 1))
        .hasMessageContaining("must be a whole number");
    assertThatThrownBy(() -> design.draw(new double[0], 1)).hasMessageEndingWith("but was 0");
    int limit = design == FrameDesign.MAXIMUM_ENTROPY ? 1_000_000 : 10_000_000;
    assertThatThrownBy(() -> design.draw(new double[limit + 1], 1))
        .hasMessageContaining("frame for " + design + " must be between 1 and " + limit + ",");
  }
}
