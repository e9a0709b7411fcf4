package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The groups' tallies and their fair share. Past a limit, the longest unused tally is dropped. */
final class GroupTallies {
  /** They take 430 kB of state. */
  private static final int MOST = 4_096;

  private final Map<Long, GroupTally> tallies = new LinkedHashMap<>(16, 0.75f, true);

  /** The level at which the last round's groups, each cut to it, add up to the target; or 0. */
  double share;

  /** How many rounds the tallies look back on. */
  int rounds;

  GroupTally of(long group) {
    GroupTally tally = tallies.computeIfAbsent(group, unknown -> new GroupTally());
    if (tallies.size() > MOST) {
      tallies.remove(tallies.keySet().iterator().next());
    }
    return tally;
  }

  /** Ends a round that had so many records. */
  void renew(double target, double roundCount) {
    double known = tallies.values().stream().mapToDouble(tally -> tally.arrivals.count()).sum();
    double[] sizes =
        tallies.values().stream()
            .mapToDouble(tally -> tally.arrivals.count() * tally.costs.or(0))
            .filter(size -> size > 0)
            .toArray();
    // A first round that is small may be the start of a period, cut short by a stray.
    if (sizes.length == 0 || (rounds == 0 && Arrays.stream(sizes).sum() <= target / 2)) {
      tallies.clear();
      return;
    }
    Arrays.sort(sizes);
    // Forgotten groups will want their part too.
    double left = target * Math.min(1, known / roundCount);
    int whole = 0;
    while (whole < sizes.length && sizes[whole] <= left / (sizes.length - whole)) {
      left -= sizes[whole++];
    }
    // If all fit, there is no such level. Equal parts are what each is sure of.
    share = whole == sizes.length ? target / sizes.length : left / (sizes.length - whole);
    rounds = Math.min(Forecast.HISTORY, rounds + 1);
    tallies.values().removeIf(tally -> !tally.renew());
  }

  int words() {
    return 3 + tallies.size() * (1 + GroupTally.WORDS);
  }

  void save(LongBuffer out) {
    out.put(Words.of(share)).put(rounds).put(tallies.size());
    tallies.forEach((group, tally) -> tally.save(out.put(group)));
  }

  void restore(Words words, double target) {
    share = words.nextDouble("the fair share", 0, 2 * target);
    rounds = words.nextInt("the number of rounds", 0, Forecast.HISTORY);
    for (int left = words.nextInt("the number of groups", 0, MOST); left > 0; left--) {
      tallies.put(words.nextWord(), new GroupTally(words));
    }
  }
}
