package io.github.flinksampling.core.reservoir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.Draws;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Parts that have dropped records by the same draws cannot be merged into an honest sample. */
class MergedSeedsTest {
  private static final double[] WEIGHTS = DoubleStream.generate(() -> 1).limit(200).toArray();

  static Stream<LongFunction<Reservoir<Integer>>> kinds() {
    return Stream.of(
        seed -> new ChaoReservoir<>(5, seed),
        seed -> new PivotalReservoir<>(5, seed),
        seed -> new BalancedReservoir<>(5, BalancingVariables.none(), seed),
        seed ->
            new BalancedReservoir<Integer>(5, BalancingVariables.none(), seed).withBlockSize(3));
  }

  private static Reservoir<Integer> tree(
      int parts, int records, Supplier<Reservoir<Integer>> empty) {
    if (parts == 1) {
      return Draws.fill(empty.get(), WEIGHTS, 0, records);
    }
    Reservoir<Integer> left = tree(parts / 2, records, empty);
    left.merge(tree(parts / 2, records, empty));
    return left;
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aTreeOfOneSeedIsRefusedAtWhateverLevelItFirstDropsRecords(
      LongFunction<Reservoir<Integer>> kind) {
    for (int records : new int[] {200, 4}) {
      assertThatThrownBy(() -> tree(32, records, () -> kind.apply(7)))
          .hasMessageContainingAll("same seed", "its own seed");
    }
    AtomicLong seeds = new AtomicLong();
    assertThat(tree(32, 200, () -> kind.apply(seeds.incrementAndGet())).sample().count())
        .isEqualTo(6_400);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aSeedIsRememberedThroughMergesAndARefusalChangesNothing(
      LongFunction<Reservoir<Integer>> kind) {
    Reservoir<Integer> all = kind.apply(1);
    all.merge(Draws.fill(kind.apply(7), WEIGHTS, 0, 100));
    all.merge(Draws.fill(kind.apply(7), WEIGHTS, 100, 102));
    Sample<Integer> before = all.sample();
    assertThatThrownBy(() -> all.merge(Draws.fill(kind.apply(7), WEIGHTS, 102, 200)))
        .hasMessageContaining("same seed");
    assertThat(all.sample()).isEqualTo(before);
    assertThat(all.sample().totalWeight()).isEqualTo(102);
  }

  @Test
  void theSameWeightsAreNoticedInPartsOfDifferentLengths() {
    double[] cycle = IntStream.range(0, 200).mapToDouble(i -> 1 + i % 7).toArray();
    Reservoir<Integer> all = Draws.fill(new ChaoReservoir<>(20, 7), cycle, 0, 200);
    assertThatThrownBy(() -> all.merge(Draws.fill(new ChaoReservoir<>(20, 7), cycle, 0, 101)))
        .hasMessageContaining("same seed");
  }

  /** False alarms: 92% is over six standard errors below the intervals' 95%. */
  @Test
  void partsOfOneSeedWhoseWeightsDifferStillCover() {
    double[] values = new Random(5).doubles(200).map(value -> value - 0.5).toArray();
    double truth = 4 * DoubleStream.of(values).sum();
    long covered = 0;
    for (int run = 0; run < 2_000; run++) {
      long seed = run;
      Reservoir<Integer> all = new ChaoReservoir<>(50, seed);
      for (int part = 0; part < 4; part++) {
        all.merge(
            Draws.fill(
                new ChaoReservoir<>(50, seed),
                new Random(part).doubles(200, 0.5, 2).toArray(),
                0,
                200));
      }
      Estimate estimate = all.sample().estimate(Estimator.<Integer>total(unit -> values[unit]));
      covered += estimate.lower() <= truth && truth <= estimate.upper() ? 1 : 0;
    }
    assertThat(covered / 2_000.0).isGreaterThan(0.92);
  }

  @Test
  void partsWithoutASeedMerge() {
    assertThat(tree(32, 200, () -> new ChaoReservoir<>(5)).sample().count()).isEqualTo(6_400);
  }
}
