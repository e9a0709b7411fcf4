package io.github.flinksampling.core.deferred;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.testing.AlteredWords;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the ordered pivotal method and OSOD both promise, in every kind of window. */
class DeferredContractTest {
  enum Kind {
    PIVOTAL(DeferredMethod.pivotal()),
    OSOD_SHORTEST(DeferredMethod.osod(OsodWindow.shortest())),
    OSOD_WIDE(DeferredMethod.osod(OsodWindow.atLeast(5))),
    OSOD_WHOLE(DeferredMethod.osod(OsodWindow.wholePopulation())),
    OSOD_BOUNDED(DeferredMethod.osod(OsodWindow.shortest().withMaxHeld(4))),
    OSOD_WIDE_BOUNDED(DeferredMethod.osod(OsodWindow.atLeast(3).withMaxHeld(5)));

    final DeferredMethod method;

    Kind(DeferredMethod method) {
      this.method = method;
    }
  }

  private static double[] stream(int length, Random random) {
    return random.ints(length, 0, 21).mapToDouble(k -> Math.pow(k / 20.0, 3)).toArray();
  }

  @ParameterizedTest
  @EnumSource
  void probabilitiesStayExactAcrossAFlushInMidStream(Kind kind) {
    double[] pi = stream(30, new Random(3));
    DesignChecks.assertInclusion(
        pi,
        30_000,
        seed -> {
          StoredSampler<Integer> sampler = kind.method.start(seed, new ListSlots<>());
          List<Sampled<Integer>> sample = Draws.of(sampler, Arrays.copyOf(pi, 13));
          double[] rest = pi.clone();
          Arrays.fill(rest, 0, 13, 0);
          sample.addAll(Draws.of(sampler, rest));
          return sample;
        });
  }

  @Property(tries = 200, seed = "1")
  void resumingBeforeEveryRecordChangesNothing(@ForAll Kind kind, @ForAll long seed) {
    DeferredMethod method = kind.method;
    double[] pi = stream(200, new Random(seed));
    List<Held<Integer>> held = new ArrayList<>();
    List<Sampled<Integer>> sample = new ArrayList<>();
    StoredSampler<Integer> sampler = method.start(seed, new ListSlots<>(held));
    for (int unit = 0; unit < pi.length; unit++) {
      sampler.offer(unit, pi[unit], Held.NO_VARIABLES, sample::add);
      sampler = method.resume(sampler.save(), new ListSlots<>(held));
      assertThat(held.size()).isEqualTo(sampler.usedSlots());
    }
    sampler.flush(sample::add);
    assertThat(held).isEmpty();
    assertThat(sample).isEqualTo(Draws.of(method.<Integer>start(seed, new ListSlots<>()), pi));
  }

  @Property(tries = 5000, seed = "2")
  void alteredWordsGiveAValidSampleOrAClearError(@ForAll Kind kind, @ForAll long seed) {
    Random random = new Random(seed);
    Slots<Integer> slots = new ListSlots<>();
    StoredSampler<Integer> original = kind.method.start(seed, slots);
    for (int unit = -random.nextInt(10); unit < 0; unit++) {
      original.offer(unit, random.nextDouble() / 2, Held.NO_VARIABLES, record -> {});
    }
    long[] words = AlteredWords.of(original.save(), random);
    AlteredWords.assertValidOrRefused(
        () ->
            assertThat(Draws.of(kind.method.resume(words, slots), 0, 0.3, 1, 0.6, 0.2, 0.9))
                .extracting(Sampled::value)
                .doesNotHaveDuplicates()
                .contains(2)
                .doesNotContain(0));
  }

  @ParameterizedTest
  @EnumSource
  void badProbabilitiesAreNamedAndChangeNothing(Kind kind) {
    List<Held<Integer>> held = new ArrayList<>();
    List<Sampled<Integer>> sample = new ArrayList<>();
    StoredSampler<Integer> sampler = kind.method.start(1, new ListSlots<>(held));
    sampler.offer(0, 0.3, Held.NO_VARIABLES, sample::add);
    long[] before = sampler.save();
    for (double bad : new double[] {Double.NaN, -0.1, 1.5, Double.POSITIVE_INFINITY}) {
      assertThatThrownBy(() -> sampler.offer(1, bad, Held.NO_VARIABLES, sample::add))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageEndingWith("was " + bad);
    }
    assertThat(sampler.save()).isEqualTo(before);
    assertThat(held).extracting(Held::item).containsExactly(0);
    assertThat(sample).isEmpty();
  }
}
