package io.github.flinksampling.core.immediate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.testing.AlteredWords;
import io.github.flinksampling.core.testing.Draws;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ImmediateStateTest {
  private static double[] stream(Random random) {
    return random.ints(300, 0, 11).mapToDouble(k -> k / 10.0).toArray();
  }

  @Property(tries = 100, seed = "1")
  void resumingBeforeEveryRecordChangesNothing(@ForAll ImmediateMethod method, @ForAll long seed) {
    ImmediateSampler unbroken = method.start(seed);
    long[] words = method.save(method.start(seed));
    for (double probability : stream(new Random(seed))) {
      ImmediateSampler resumed = method.resume(words);
      assertThat(resumed.offer(probability)).isEqualTo(unbroken.offer(probability));
      words = method.save(resumed);
    }
  }

  @Property(tries = 2000, seed = "2")
  void alteredWordsGiveAValidSamplerOrAClearError(
      @ForAll ImmediateMethod method, @ForAll long seed) {
    Random random = new Random(seed);
    ImmediateSampler original = method.start(seed);
    original.offer(random.nextDouble());
    long[] words = AlteredWords.of(method.save(original), random);
    AlteredWords.assertValidOrRefused(
        () -> {
          ImmediateSampler sampler = method.resume(words);
          for (int i = 0; i < 10; i++) {
            assertThat(sampler.offer(0)).isFalse();
            assertThat(sampler.offer(1)).isTrue();
            sampler.offer(random.nextDouble());
          }
        });
  }

  @Test
  void idsRefusesASelectionPointThatItHasPassed() {
    assertThatThrownBy(() -> ImmediateMethod.IDS.resume(new long[] {0, 100, 99}))
        .isInstanceOf(CorruptStateException.class)
        .hasMessageContaining("selection point is 99");
  }

  @ParameterizedTest
  @EnumSource
  void badProbabilitiesAreNamedAndChangeNothing(ImmediateMethod method) {
    ImmediateSampler sampler = method.start(1);
    sampler.offer(0.3);
    long[] before = method.save(sampler);
    for (double bad : new double[] {Double.NaN, -0.1, 1.5, Double.POSITIVE_INFINITY}) {
      assertThatThrownBy(() -> sampler.offer(bad))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageEndingWith("was " + bad);
    }
    assertThat(method.save(sampler)).isEqualTo(before);
  }

  @Test
  void samplersWithoutASeedDiffer() {
    double[] pi = stream(new Random(1));
    List<Supplier<ImmediateSampler>> samplers = List.of(Ids::new, Fuller::new, Poisson::new);
    for (Supplier<ImmediateSampler> sampler : samplers) {
      assertThat(Draws.of(sampler.get(), pi)).isNotEqualTo(Draws.of(sampler.get(), pi));
    }
    assertThat(new Systematic().save()).isNotEqualTo(new Systematic().save());
  }
}
