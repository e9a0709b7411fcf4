package io.github.flinksampling.core.internal.messages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.core.testing.Golden;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** DesignChecks states the false-alarm rate, and is shown to reject a slightly wrong sampler. */
class MessageDrawsTest {
  private static final double[] PROBABILITIES = {0.3, 0.5, 0.4, 0.9, 0.2, 1, 0, 0.45, 0.25};

  private static long sample(long seed, IntFunction<String> messages) {
    MessageDraws draws = new MessageDraws(seed);
    return ExactDesigns.mask(
        IntStream.range(0, PROBABILITIES.length)
            .filter(i -> draws.keeps(messages.apply(i).getBytes(UTF_8), PROBABILITIES[i])));
  }

  @Test
  void theDesignIsThatOfIds() {
    DesignChecks.assertDesign(
        ExactDesigns.pivotal(PROBABILITIES), 200_000, seed -> sample(seed, i -> "same"));
  }

  @Test
  void runsWithOneSeedAndOtherMessagesAreIndependent() {
    DesignChecks.assertDesign(
        ExactDesigns.pivotal(PROBABILITIES), 200_000, run -> sample(7, i -> run + " " + i));
  }

  @Test
  void shortFilesWithOneSeedAndOneHeaderAreNotAllDroppedTogether() {
    long[] counts = new long[10];
    for (int file = 0; file < 50_000; file++) {
      MessageDraws draws = new MessageDraws(7L);
      draws.keeps("header".getBytes(UTF_8), 0.01);
      for (int line = 0; line < counts.length; line++) {
        counts[line] += draws.keeps((file + " " + line).getBytes(UTF_8), 0.01) ? 1 : 0;
      }
    }
    // Given that this seed drops the header.
    double[] expected = IntStream.range(0, 10).mapToDouble(line -> 1 / 99.0).toArray();
    DesignChecks.assertFrequencies(expected, counts, 50_000);
  }

  @Test
  void tombstonesAndValuesEachGetTheirShare() {
    MessageDraws draws = new MessageDraws(1L);
    int[] kept = new int[2];
    for (int i = 0; i < 60_000; i++) {
      boolean tombstone = i % 3 == 0;
      kept[tombstone ? 0 : 1] += draws.keeps(tombstone ? null : new byte[0], 0.01) ? 1 : 0;
    }
    assertThat(kept).containsExactly(200, 400);
  }

  @Test
  void seededOutputIsUnchanged() throws Exception {
    Golden.assertUnchanged(
        MessageDrawsTest.class,
        "messages",
        IntStream.range(0, 100).mapToObj(seed -> sample(seed, i -> "m" + i)).toList());
  }
}
