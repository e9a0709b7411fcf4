package io.github.flinksampling.core.reservoir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.reservoir.ExactReservoirsTest.Kind;
import io.github.flinksampling.core.testing.AlteredWords;
import io.github.flinksampling.core.testing.Draws;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Reading, saving, resuming and refusing, for Chao's and the pivotal reservoir. */
class ExactReservoirsStateTest {
  private static final double[] WEIGHTS = ExactReservoirsTest.skewedWeights(100, new Random(1));

  @Property(tries = 100, seed = "1")
  void readingAndResumingAtEveryStepChangeNothing(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int size = 1 + random.nextInt(6);
    double[] weights = ExactReservoirsTest.skewedWeights(150, random);
    ReservoirMethod method = kind.method(size);
    List<Held<Integer>> held = new ArrayList<>();
    StoredReservoir<Integer> resumed = method.start(seed, new ListSlots<>(held));
    for (int unit = 0; unit < weights.length; unit++) {
      resumed.add(unit, weights[unit], Held.NO_VARIABLES);
      Sample<Integer> before = resumed.sample();
      resumed = method.resume(resumed.save(), new ListSlots<>(held));
      assertThat(resumed.sample()).isEqualTo(before);
      assertThat(held.size()).isEqualTo(resumed.usedSlots()).isLessThanOrEqualTo(4 * size + 1);
    }
    assertThat(resumed.sample()).isEqualTo(Draws.of(kind.create(size, seed), weights));
  }

  /** The order decides the spread of the next thinning, and a single pass has to find it. */
  @Property(tries = 100, seed = "11")
  void aPivotalReservoirListsItsRecordsInStreamOrder(@ForAll long seed) {
    Random random = new Random(seed);
    PivotalReservoir<Integer> reservoir = new PivotalReservoir<>(1 + random.nextInt(6), seed);
    for (double weight : ExactReservoirsTest.skewedWeights(300, random)) {
      reservoir.add(0, weight);
      assertThat(reservoir.contents().stream().map(Held::position))
          .hasSize(reservoir.usedSlots())
          .doesNotHaveDuplicates()
          .isSorted();
    }
  }

  @Property(tries = 10_000, seed = "2")
  void alteredWordsGiveAValidSampleOrAClearError(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    int size = 1 + random.nextInt(5);
    ReservoirMethod method = kind.method(size);
    Slots<Integer> slots = new ListSlots<>();
    int seen = random.nextInt(50);
    long[] saved = Draws.fill(method.start(seed, slots), WEIGHTS, 0, seen).save();
    long[] words = AlteredWords.of(saved, random);
    int end = seen + random.nextInt(50);
    AlteredWords.assertValidOrRefused(
        () -> {
          Sample<Integer> sample =
              Draws.fill(method.resume(words, slots), WEIGHTS, seen, end).sample();
          assertThat(sample).hasSizeLessThanOrEqualTo(size);
          assertThat(sample).allSatisfy(record -> assertThat(record.weight()).isFinite());
        });
  }

  @ParameterizedTest
  @EnumSource
  void theCountPassesTheRangeOfAnInt(Kind kind) {
    ReservoirMethod method = kind.method(3);
    Slots<Integer> slots = new ListSlots<>();
    long[] words = Draws.fill(method.start(1, slots), WEIGHTS, 0, 50).save();
    words[1] = Integer.MAX_VALUE;
    Sample<Integer> sample = Draws.fill(method.resume(words, slots), WEIGHTS, 50, 100).sample();
    assertThat(sample.stream().map(Sampled::value)).hasSize(3).isSorted();
    assertThat(sample.count()).isEqualTo(Integer.MAX_VALUE + 50L);
  }

  @ParameterizedTest
  @EnumSource
  void refusalsChangeNothing(Kind kind) {
    Reservoir<Integer> reservoir = Draws.fill(kind.create(3, 1), WEIGHTS, 0, 100);
    Reservoir<Integer> huge = kind.create(3, 2);
    huge.add(0, Double.MAX_VALUE);
    reservoir.add(100, 1e300);
    long[] before = ((AbstractReservoir<Integer>) reservoir).save();
    for (double bad :
        new double[] {Double.NaN, -0.1, Double.POSITIVE_INFINITY, 1e-310, Double.MAX_VALUE}) {
      assertThatThrownBy(() -> reservoir.add(0, bad))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageEndingWith("was " + bad);
    }
    Kind otherKind = kind == Kind.CHAO ? Kind.PIVOTAL : Kind.CHAO;
    assertThatThrownBy(() -> reservoir.merge(reservoir)).hasMessageContaining("itself");
    assertThatThrownBy(() -> reservoir.merge(kind.create(4, 1))).hasMessageContaining("size 4");
    assertThatThrownBy(() -> reservoir.merge(otherKind.create(3, 1))).hasMessageContaining("class");
    assertThatThrownBy(() -> reservoir.merge(huge)).hasMessageContaining("total weight");
    assertThat(((AbstractReservoir<Integer>) reservoir).save()).isEqualTo(before);
  }

  @ParameterizedTest
  @EnumSource
  void aMergeLeavesTheOtherAsItWas(Kind kind) {
    Reservoir<Integer> other = Draws.fill(kind.create(3, 1), WEIGHTS, 0, 50);
    Draws.fill(kind.create(3, 2), WEIGHTS, 0, 50).merge(other);
    assertThat(Draws.fill(other, WEIGHTS, 50, 100).sample())
        .isEqualTo(Draws.of(kind.create(3, 1), WEIGHTS));
  }

  @ParameterizedTest
  @EnumSource
  void sizesOutOfRangeAreRefused(Kind kind) {
    for (int size : new int[] {0, -1, 10_000_001}) {
      assertThatThrownBy(() -> kind.create(size, 1)).hasMessageEndingWith("was " + size);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aPositionPastTheCountIsRefused(Kind kind) {
    ReservoirMethod method = kind.method(3);
    Slots<Integer> slots = new ListSlots<>();
    StoredReservoir<Integer> damaged = Draws.fill(method.start(1, slots), WEIGHTS, 0, 2);
    slots.set(0, new Held<>(0, 2, 1, 1, Held.NO_VARIABLES));
    assertThatThrownBy(damaged::sample).hasMessageContaining("position is 2 among 2 records");
    assertThatThrownBy(() -> method.<Integer>start(2, new ListSlots<>()).merge(damaged))
        .hasMessageContaining("position is 2 among 2 records");
  }
}
