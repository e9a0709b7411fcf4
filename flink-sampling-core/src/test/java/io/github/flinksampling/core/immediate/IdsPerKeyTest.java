package io.github.flinksampling.core.immediate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each design check has the false-alarm rate of {@link DesignChecks}. */
class IdsPerKeyTest {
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
    IdsPerKey samplers = new IdsPerKey(5000, 1);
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
          IdsPerKey samplers = new IdsPerKey(mostKeys, seed);
          return ExactDesigns.mask(
              IntStream.range(0, KEYS.length).filter(i -> samplers.offer(KEYS[i], PI[i])));
        });
  }
}
