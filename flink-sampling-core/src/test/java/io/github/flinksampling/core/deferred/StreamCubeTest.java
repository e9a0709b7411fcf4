package io.github.flinksampling.core.deferred;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.testing.Balance;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Draws;
import io.github.flinksampling.core.testing.ExactCube;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class StreamCubeTest {
  private static final int[] TENTHS = {3, 7, 10, 2, 5, 6, 1, 6};
  private static final double[] PROBABILITIES = Balance.column(8, k -> TENTHS[k] / 10.0);
  private static final int[] FIRST = {5, 1, 8, 3, 9, 2, 4, 7};
  private static final int[] SECOND = {-2, 6, 0, 0, 3, -5, 1, 11};
  private static final double[] X = Balance.column(FIRST);
  private static final double[] Y = Balance.column(SECOND);

  private static List<Sampled<Integer>> draw(long seed, double[] probabilities, double[]... x) {
    return Draws.of(new StreamCube<>(Balance.on(x), seed), probabilities);
  }

  private static void assertDesign(
      Map<Long, Double> design, double[] probabilities, double[]... x) {
    DesignChecks.assertDesign(
        design, 40_000, seed -> ExactDesigns.mask(draw(seed, probabilities, x)));
  }

  @Test
  void followsTheExactDesign() {
    assertDesign(ExactCube.design(TENTHS, 10, FIRST), PROBABILITIES, X);
    assertDesign(ExactCube.design(TENTHS, 10, FIRST, SECOND), PROBABILITIES, X, Y);
  }

  @Test
  void followsTheExactDesignWhenTheSizeIsNotWhole() {
    assertDesign(
        ExactCube.design(TENTHS, 11, FIRST, SECOND),
        Balance.column(8, k -> TENTHS[k] / 11.0),
        X,
        Y);
  }

  @Test
  void theDesignCheckRejectsLandingInTheWrongOrder() {
    double[] probabilities = Balance.column(8, k -> TENTHS[k] / 11.0);
    assertThatThrownBy(
            () -> assertDesign(ExactCube.design(TENTHS, 11, FIRST, SECOND), probabilities, Y, X))
        .isInstanceOf(AssertionError.class);
  }

  @Test
  void withoutVariablesIsOrderedPivotal() {
    assertDesign(ExactDesigns.pivotal(PROBABILITIES), PROBABILITIES);
  }

  @Test
  void flushingMidwayKeepsTheProbabilities() {
    double[] probabilities = {0.3, 0, 1, 0.25, 0.9, 0.05, 0.6, 0.45};
    DesignChecks.assertInclusion(
        probabilities,
        40_000,
        seed -> {
          StreamCube<Integer> cube = new StreamCube<>(Balance.on(X, Y), seed);
          List<Sampled<Integer>> sample = new ArrayList<>();
          for (int unit = 0; unit < 8; unit++) {
            cube.offer(unit, probabilities[unit], sample::add);
            if (unit % 4 == 3) {
              cube.flush(sample::add);
            }
          }
          return sample;
        });
  }

  @Test
  void tenRecordsOfOneTenthGiveExactlyOne() {
    for (long seed = 0; seed < 5_000; seed++) {
      assertThat(draw(seed, Balance.column(10, k -> 0.1), Balance.logNormal(10, seed))).hasSize(1);
    }
  }

  @Test
  void aRepeatedOrZeroVariableChangesNothing() {
    double[] probabilities = Balance.column(300, k -> (1 + k % 7) / 20.0);
    double[] x = Balance.logNormal(300, 1);
    for (long seed = 0; seed < 100; seed++) {
      assertThat(draw(seed, probabilities, new double[300], x, x))
          .isEqualTo(draw(seed, probabilities, x));
    }
  }

  @Test
  void aCollinearVariableLeavesTheDesign() {
    double[] collinear = Balance.column(8, k -> 1e12 * (3 * X[k] - 7 * Y[k] + PROBABILITIES[k]));
    assertDesign(ExactCube.design(TENTHS, 10, FIRST, SECOND), PROBABILITIES, X, Y, collinear);
  }

  @Test
  void balancesAMillionRecords() {
    double[] weights = Balance.logNormal(1_000_000, 4);
    double[][] columns = {Balance.logNormal(1_000_000, 5), Balance.column(1_000_000, k -> k)};
    assertBalanced(Probabilities.forSize(weights, 50_000), 50_000, columns);
  }

  @Test
  void balancesAwkwardVariables() {
    double[] weights = Balance.logNormal(20_000, 4);
    assertBalanced(Probabilities.forSize(weights, 2_000), 2_000, Balance.awkward(20_000));
  }

  @Test
  void balancesProbabilitiesOfVeryDifferentSizes() {
    double[] weights = Balance.column(5_000, k -> k % 1_000 == 3 ? 1e-14 : 1);
    double[][] columns = {Balance.logNormal(5_000, 1), Balance.logNormal(5_000, 2), weights};
    assertBalanced(Probabilities.forSize(weights, 500), 500, columns);
  }

  @Test
  void balancesFiftyVariables() {
    double[][] columns = new double[50][];
    Arrays.setAll(columns, j -> Balance.logNormal(2_000, j));
    assertBalanced(Balance.column(2_000, k -> 0.25), 500, columns);
  }

  private static void assertBalanced(double[] probabilities, int size, double[][] columns) {
    DeferredMethod method = DeferredMethod.cube(columns.length);
    BalancingVariables<Integer> variables = Balance.on(columns);
    List<Held<Integer>> held = new ArrayList<>();
    StoredSampler<Integer> cube = method.start(1, new ListSlots<>(held));
    List<Sampled<Integer>> sample = new ArrayList<>();
    int mostHeld = 0;
    for (int unit = 0; unit < probabilities.length; unit++) {
      cube.offer(unit, probabilities[unit], variables.valuesOf(unit), sample::add);
      mostHeld = Math.max(mostHeld, held.size());
    }
    assertThat(mostHeld).isLessThanOrEqualTo(columns.length + 1);
    List<Held<Integer>> quasiSample = new ArrayList<>(held);
    sample.forEach(s -> quasiSample.add(new Held<>(s.value(), 0, s.probability(), 1, X)));
    Balance.assertExact(quasiSample, columns);
    cube.flush(sample::add);
    assertThat(held).isEmpty();
    assertThat(sample).hasSize(size);
    Balance.assertLanded(sample, probabilities, columns);
  }

  @Test
  void refusesBadValuesAndStaysAsItWas() {
    BalancingVariables<Integer> variables =
        BalancingVariables.of("miles", unit -> unit < 0 ? Double.NaN : X[unit]);
    StreamCube<Integer> cube = new StreamCube<>(variables, 3);
    assertThatThrownBy(() -> cube.offer(-1, 0.5, s -> {}))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContainingAll("'miles'", "NaN");
    assertThatThrownBy(() -> cube.offer(0, 1.5, s -> {}))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("1.5");
    assertThat(Draws.of(cube, PROBABILITIES)).isEqualTo(draw(3, PROBABILITIES, X));
    assertThatThrownBy(() -> DeferredMethod.cube(51)).hasMessageContaining("between 0 and 50");
  }

  @Property(seed = "1", tries = 200)
  void resumingForEveryRecordChangesNothing(@ForAll long seed) {
    DeferredMethod method = DeferredMethod.cube(2);
    Slots<Integer> slots = new ListSlots<>();
    List<Sampled<Integer>> sample = new ArrayList<>();
    long[] words = method.start(seed, slots).save();
    method.resume(offerAll(method, words, slots, sample), slots).flush(sample::add);
    assertThat(sample).isEqualTo(draw(seed, PROBABILITIES, X, Y));
  }

  @Property(seed = "2", tries = 500)
  void alteredWordsGiveAValidStateOrAClearError(
      @ForAll @IntRange(max = 1) int word, @ForAll long value, @ForAll boolean small) {
    DeferredMethod method = DeferredMethod.cube(2);
    Slots<Integer> slots = new ListSlots<>();
    long[] words = offerAll(method, method.start(1, slots).save(), slots, new ArrayList<>());
    words[word] = small ? value % 6 : value;
    List<Sampled<Integer>> sample = new ArrayList<>();
    Throwable error =
        catchThrowable(
            () -> method.resume(offerAll(method, words, slots, sample), slots).flush(sample::add));
    if (error == null) {
      assertThat(sample).isNotEmpty().allMatch(s -> s.probability() == PROBABILITIES[s.value()]);
    } else {
      assertThat(error).isInstanceOf(CorruptStateException.class);
    }
  }

  @Test
  void refusesCorruptHeldRecords() {
    for (Held<Integer> held :
        List.of(
            new Held<>(0, 0, 0.5, 1.5, new double[1]),
            new Held<>(0, 0, 0.5, Double.NaN, new double[1]),
            new Held<>(0, 0, 0.5, 0.5, new double[2]),
            new Held<>(0, 0, 0.5, 0.5, new double[] {Double.NaN}))) {
      StoredSampler<Integer> cube =
          DeferredMethod.cube(1).resume(new long[] {0, 1}, new ListSlots<>(List.of(held)));
      assertThatThrownBy(() -> cube.flush(s -> {})).isInstanceOf(CorruptStateException.class);
    }
  }

  private static long[] offerAll(
      DeferredMethod method, long[] saved, Slots<Integer> slots, List<Sampled<Integer>> sample) {
    long[] words = saved;
    for (int unit = 0; unit < PROBABILITIES.length; unit++) {
      StoredSampler<Integer> cube = method.resume(words, slots);
      cube.offer(unit, PROBABILITIES[unit], new double[] {X[unit], Y[unit]}, sample::add);
      words = cube.save();
    }
    return words;
  }
}
