package io.github.flinksampling.core.immediate;

import static io.github.flinksampling.core.immediate.ImmediateMethod.IDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each design check has the false-alarm rate of {@link DesignChecks}. */
class SamplersPerKeyTest {
  private static final long[] KEYS = {1, 2, 1, 3, 1, 2, 1, 2};
  private static final double[] PI = {0.3, 0.6, 0.5, 0.4, 0.45, 0.7, 0.35, 0.5};

  @Test
  void keysDrawIndependentPivotalDesigns() {
    assertDesign(3, new int[] {0, 2, 4, 6}, new int[] {1, 5, 7}, new int[] {3});
  }

  /** Only one other key ever comes between two records of key 1, so only key 2 is forgotten. */
  @Test
  void aForgottenKeyStartsAfresh() {
    assertDesign(1, new int[] {0, 2, 4, 6}, new int[] {1}, new int[] {3}, new int[] {5, 7});
  }

  @Test
  void theCheckTellsAForgottenKeyFromARememberedOne() {
    assertThatThrownBy(
            () ->
                assertDesign(
                    3, new int[] {0, 2, 4, 6}, new int[] {1}, new int[] {3}, new int[] {5, 7}))
        .isInstanceOf(AssertionError.class);
  }

  @Test
  void asManyKeysAsTheLimitAreAllRememberedAndFarMoreStayUnbiased() {
    SamplersPerKey samplers = ids(5000, 1);
    int[] counts = new int[5000];
    for (int record = 0; record < 8 * counts.length; record++) {
      int key = record % counts.length;
      counts[key] += samplers.offer((long) key << 40, 0.25) ? 1 : 0;
    }
    assertThat(counts).containsOnly(2);

    long selected =
        IntStream.range(0, 400_000).filter(n -> samplers.offer(n % 100_000 + 1, 0.25)).count();
    DesignChecks.assertFrequencies(new double[] {0.25}, new long[] {selected}, 400_000);
  }

  /** Keys come and go, so both generations are in use at most of the saves. */
  @ParameterizedTest
  @EnumSource(ImmediateMethod.class)
  void resumingAtAnyRecordChangesNothing(ImmediateMethod method) {
    AtomicInteger forgotten = new AtomicInteger();
    AtomicInteger forgottenUnbroken = new AtomicInteger();
    SamplersPerKey unbroken = new SamplersPerKey(method, 5, 1, forgottenUnbroken::addAndGet);
    long[] saved = unbroken.save();
    Random random = new Random(1);
    for (int record = 0; record < 2_000; record++) {
      int key = random.nextInt(14);
      double probability = random.nextDouble();
      SamplersPerKey resumed = SamplersPerKey.resume(method, 5, saved, forgotten::addAndGet);
      assertThat(resumed.offer(key, probability)).isEqualTo(unbroken.offer(key, probability));
      saved = resumed.save();
      assertThat(SamplersPerKey.keysIn(method, saved)).isBetween(1, 10);
    }
    assertThat(forgotten).hasValue(forgottenUnbroken.get()).hasValueGreaterThan(100);
  }

  @Test
  void everyKeyIsHeldOrCountedAsForgottenAlsoUnderALowerLimit() {
    AtomicInteger forgotten = new AtomicInteger();
    SamplersPerKey samplers = new SamplersPerKey(IDS, 100, 1, forgotten::addAndGet);
    for (int key = 1; key <= 1_000; key++) {
      samplers.offer(key, 0.5);
      samplers.offer(0, 0.5);
    }
    assertThat(SamplersPerKey.keysIn(IDS, samplers.save()) + forgotten.get()).isEqualTo(1_001);

    long[] fewer = SamplersPerKey.resume(IDS, 3, samplers.save(), forgotten::addAndGet).save();
    assertThat(SamplersPerKey.keysIn(IDS, fewer)).isEqualTo(6);
    assertThat(forgotten).hasValue(1_001 - 6);
  }

  @Test
  void damagedWordsAreRefused() {
    SamplersPerKey samplers = ids(5, 1);
    samplers.offer(1, 0.5);
    samplers.offer(2, 0.5);
    long[] saved = samplers.save();
    long[] twice = saved.clone();
    twice[7] = twice[3];
    long[] tooMany = saved.clone();
    tooMany[1] = Long.MAX_VALUE;
    for (long[] damaged :
        List.of(twice, tooMany, Arrays.copyOf(saved, 10), Arrays.copyOf(saved, 12))) {
      assertThatThrownBy(() -> SamplersPerKey.resume(IDS, 5, damaged, keys -> {}))
          .isInstanceOf(CorruptStateException.class);
    }
  }

  private static SamplersPerKey ids(int mostKeys, long seed) {
    return new SamplersPerKey(IDS, mostKeys, seed, keys -> {});
  }

  /** Each life is the records that one sampler sees. */
  private static void assertDesign(int mostKeys, int[]... lives) {
    Map<Long, Double> design = Map.of(0L, 1.0);
    for (int[] life : lives) {
      Map<Long, Double> before = design;
      Map<Long, Double> product = new HashMap<>();
      ExactDesigns.pivotal(IntStream.of(life).mapToDouble(i -> PI[i]).toArray())
          .forEach(
              (own, chance) -> {
                long sample =
                    ExactDesigns.mask(
                        IntStream.range(0, life.length)
                            .filter(i -> (own >> i & 1) == 1)
                            .map(i -> life[i]));
                before.forEach((others, p) -> product.put(others | sample, p * chance));
              });
      design = product;
    }
    DesignChecks.assertDesign(
        design,
        100_000,
        seed -> {
          SamplersPerKey samplers = ids(mostKeys, seed);
          return ExactDesigns.mask(
              IntStream.range(0, KEYS.length).filter(i -> samplers.offer(KEYS[i], PI[i])));
        });
  }
}
