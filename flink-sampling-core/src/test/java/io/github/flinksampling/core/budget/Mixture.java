package io.github.flinksampling.core.budget;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Traffic that a seed mixes from partitions, late records, strays, bursts, weights and groups. */
final class Mixture {
  private static final int JUDGED = 30;

  final Traffic traffic = new Traffic();
  final int target;
  final boolean shared;

  /** Those after the budget has met every partition, without the bursts. */
  final int[] periods;

  private final Random random;
  private final StringBuilder description = new StringBuilder();

  Mixture(long seed) {
    random = new Random(seed);
    target = oneOf(20, 50, 200, 500);
    shared = random.nextInt(3) == 0;
    int usual = Math.min(5000, target * oneOf(3, 10, 30, 100));
    int[] lags = new int[oneOf(1, 2, 4, 8, 32)];
    int longest = oneOf(0, 2, 10, 40);
    Arrays.setAll(lags, i -> i == 0 || random.nextInt(3) == 0 ? 0 : random.nextInt(longest + 1));
    int turn = Math.min(oneOf(1, 10, 500, 5000), 10 * usual / lags.length);
    note("target %d of %d, turns of %d, lags %s", target, usual, turn, Arrays.toString(lags));
    int from = 3 + Arrays.stream(lags).max().orElseThrow() + 2 * turn * lags.length / usual;
    periods = fill(from, usual);
    traffic.lagging(turn, lags);
    addLateAndStrays();
    addWeightsAndGroups();
  }

  private int[] fill(int from, int usual) {
    int burst = random.nextBoolean() ? from + random.nextInt(JUDGED) : -1;
    int silence = random.nextBoolean() ? from + random.nextInt(JUDGED) : -1;
    boolean batches = random.nextInt(4) == 0;
    note("burst in %d, silence from %d, batches %b", burst, silence, batches);
    for (int period = 0; period < from + JUDGED; period++) {
      int count = period == burst ? usual * oneOf(3, 30) : usual;
      if (silence >= 0 && period >= silence && period < silence + 4) {
        traffic.steady(1, 0);
      } else if (batches) {
        traffic.batches(1, count, 0);
      } else {
        traffic.random(1, count);
      }
    }
    return IntStream.range(from, from + JUDGED)
        .filter(period -> period != burst && (period < silence || period >= silence + 4))
        .toArray();
  }

  private void addLateAndStrays() {
    int percent = oneOf(0, 0, 5, 30);
    int median = oneOf(1, 10);
    note("%d%% late by %d", percent, median);
    traffic.late(percent / 100.0, median);
    if (random.nextInt(3) == 0) {
      long reach = oneOf(5, 500_000) * Traffic.MILLIS;
      note("strays within %d", reach / Traffic.MILLIS);
      traffic.shifted(random.nextInt(500), 997, () -> random.nextLong(-reach, reach));
    }
  }

  private void addWeightsAndGroups() {
    int spread = oneOf(0, 0, 1, 3);
    note("weights %d", spread);
    Shape.logNormal(traffic, spread);
    if (shared) {
      int oneIn = oneOf(2, 12);
      int others = oneOf(5, 100, 10_000);
      note("one in %d and %d groups", oneIn, others);
      Shape.oneBusy(traffic, oneIn, others);
    }
  }

  private int oneOf(int... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private void note(String format, Object... values) {
    description.append(format.formatted(values)).append("; ");
  }

  @Override
  public String toString() {
    return description.toString();
  }
}
