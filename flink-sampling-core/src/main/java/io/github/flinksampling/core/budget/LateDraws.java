package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.function.LongSupplier;

/**
 * Decides on the records that come to a period after another has begun. One IDS over interleaved
 * periods would bound their total count, but not the count of each.
 *
 * <p>A period's late records are laid end to end on a line of its own. Each unit of the line holds
 * one random point, and a record is selected if it covers a point. The points follow from a seed,
 * so the line stores only its length, and that survives a merge of ledgers. Systematic sampling
 * would too, but it can select the same group every time from input that takes turns.
 */
@Internal
public final class LateDraws {
  static final int WORDS = 1;

  /** 0 until the first draw. */
  private long seed;

  private long period;
  private double start;
  private double end;

  LateDraws() {}

  /** Whether the budget's last record is for {@link #draw} to decide, in place of the sampler. */
  public boolean isDue() {
    return start < end;
  }

  /** Whether that record is selected. Asks for a seed once, and then keeps it. */
  public boolean draw(LongSupplier newSeed) {
    seed = seed == 0 ? newSeed.getAsLong() : seed;
    for (long unit = (long) start; unit < end; unit++) {
      double point = Generator.seeded(Seeds.ofLateDraw(seed, period, unit)).nextDouble();
      if (start - unit <= point && point < end - unit) {
        return true;
      }
    }
    return false;
  }

  /** Lays a record on its period's line, and returns its probability as that has rounded it. */
  double prepare(Ledger ledger, double probability) {
    period = ledger.first;
    start = ledger.latePlaces;
    double border = Math.floor(start) + 1;
    double before = border - start;
    // Across a border a record can cover two points, so it needs more than its probability.
    end =
        probability <= before
            ? Math.max(Math.nextUp(start), start + probability)
            : border + (probability - before) / (1 - before);
    ledger.latePlaces = end;
    return end <= border ? end - start : before + (end - border) * (1 - before);
  }

  void pass() {
    end = start;
  }

  void save(LongBuffer out) {
    out.put(seed);
  }

  void restore(Words words) {
    seed = words.nextWord();
  }
}
