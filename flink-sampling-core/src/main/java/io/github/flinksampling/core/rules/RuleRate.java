package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.time.Duration;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Internal: gives the records of one rule their probabilities, from earlier input alone.
 *
 * <p>A rate has no words. Those of a budget or a cap are the period that a cap counts in, or 0; the
 * number of counted periods; each one's number and count; then those of the {@link Budget}, if it
 * has begun.
 */
@Internal
public final class RuleRate {
  /** A cap counts in so many periods at once, for partitions that lag. */
  private static final int COUNTED_PERIODS = 64;

  /** NaN for a budget or a cap. */
  private final double rate;

  private final long cap;
  private final long periodMillis;
  private final double target;
  private final TreeMap<Long, long[]> counts = new TreeMap<>();
  private @Nullable Budget budget;

  /** The rate in one of so many equal parts of a stream. What was saved goes on where it fits. */
  public RuleRate(Rule rule, int parts, long[] saved) {
    rate = rule.rate == null ? Double.NaN : rule.rate;
    periodMillis = rule.rate == null ? RuleChecks.periodOf(rule).toMillis() : 0;
    cap = rule.cap == null ? 0 : (rule.cap + parts - 1) / parts;
    // A budget keeps at most twice its target, so a storm keeps at most twice the cap.
    target = rule.rate == null ? RuleChecks.targetOf(rule) / (cap > 0 ? 2.0 : 1.0) / parts : 0;
    if (rule.rate == null && saved.length > 0) {
      restore(new Words(saved));
    }
  }

  /** The time is asked only for a budget or a cap. */
  public double probabilityOf(LongSupplier time) {
    return periodMillis == 0 ? rate : probabilityAt(time.getAsLong());
  }

  private double probabilityAt(long time) {
    if (cap > 0 && isWithinCap(Math.floorDiv(time, periodMillis))) {
      return 1;
    }
    if (budget == null) {
      budget = new Budget(target, Duration.ofMillis(periodMillis));
    }
    return budget.probabilityOf(time, 1);
  }

  private boolean isWithinCap(long period) {
    long[] count = counts.get(period);
    if (count == null) {
      // An older period may have been counted and forgotten, and must not get its cap again.
      if (counts.size() == COUNTED_PERIODS && period < counts.firstKey()) {
        return false;
      }
      count = new long[1];
      counts.put(period, count);
      if (counts.size() > COUNTED_PERIODS) {
        counts.pollFirstEntry();
      }
    }
    return ++count[0] <= cap;
  }

  /** Whether a budget is in use, and too small to be steered to. */
  public boolean isTooSmall() {
    return budget != null && cap == 0 && budget.isTooSmall();
  }

  public long[] save() {
    if (budget == null && counts.isEmpty()) {
      return new long[0];
    }
    LongStream.Builder out = LongStream.builder().add(capPeriod()).add(counts.size());
    counts.forEach((period, count) -> out.add(period).add(count[0]));
    if (budget != null) {
      Arrays.stream(budget.save()).forEach(out);
    }
    return out.build().toArray();
  }

  private void restore(Words words) {
    boolean samePeriod = words.nextLong("a cap's period", 0, Long.MAX_VALUE) == capPeriod();
    for (int left = words.nextInt("a cap's periods", 0, COUNTED_PERIODS); left > 0; left--) {
      long period = words.nextWord();
      long count = words.nextLong("a cap's count", 1, Long.MAX_VALUE / 2);
      if (samePeriod) {
        counts.put(period, new long[] {count});
      }
    }
    long[] rest = words.remaining();
    if (samePeriod && rest.length > 0) {
      budget = Budget.resume(target, Duration.ofMillis(periodMillis), rest);
    }
  }

  private long capPeriod() {
    return cap > 0 ? periodMillis : 0;
  }
}
