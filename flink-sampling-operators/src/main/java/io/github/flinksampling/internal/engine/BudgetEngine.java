package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.budget.LateDraws;
import io.github.flinksampling.core.budget.SharedBudget;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import java.time.Duration;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Samples on arrival with IDS, at the probabilities of a budget; {@link LateDraws} decides on late
 * records. A key's words are the three of {@link Ids}, then those of its {@link Budget}.
 */
@Internal
public final class BudgetEngine<T> extends ArrivalEngine<T> {
  private static final long serialVersionUID = 1L;
  private static final int IDS_WORDS = 3;

  private final long target;
  private final Duration period;
  private final Measure<? super T> weight;

  /** Null unless the budget is shared between groups. */
  private final @Nullable KeySelector<? super T, ?> groups;

  public BudgetEngine(
      long target,
      Duration period,
      Measure<? super T> weight,
      @Nullable KeySelector<? super T, ?> groups) {
    // The signature leaves out target and period: under others, a restored budget starts afresh.
    super(
        ImmediateMethod.IDS,
        "ids within a " + (groups == null ? "budget" : "shared budget"),
        weight,
        groups);
    this.target = target;
    this.period = period;
    this.weight = weight;
    this.groups = groups;
  }

  @Override
  int samplerWords(long[] words) {
    if (words.length > 0 && words.length <= IDS_WORDS) {
      throw new CorruptStateException("a key's budget has no words");
    }
    return Math.min(IDS_WORDS, words.length);
  }

  @Override
  Rate<T> rate(long[] words, int parts) {
    double part = (double) target / parts;
    return groups == null ? plain(part, words) : shared(part, words, groups);
  }

  private Rate<T> plain(double part, long[] words) {
    Budget budget =
        words.length == 0 ? new Budget(part, period) : Budget.resume(part, period, words);
    return new Rate<>() {
      @Override
      public double probabilityOf(T record, Host host) {
        double probability = budget.probabilityOf(host.now(), weight.of(record));
        return host.runtime().metrics.budgeted(probability, budget.warning());
      }

      @Override
      public LateDraws lateDraws() {
        return budget.lateDraws();
      }

      @Override
      public long[] save() {
        return budget.save();
      }
    };
  }

  private Rate<T> shared(double part, long[] words, KeySelector<? super T, ?> groupOf) {
    SharedBudget budget =
        words.length == 0
            ? new SharedBudget(part, period)
            : SharedBudget.resume(part, period, words);
    return new Rate<>() {
      @Override
      public double probabilityOf(T record, Host host) {
        long group;
        try {
          group = KeyFingerprint.of(groupOf.getKey(record));
        } catch (Exception e) {
          throw e instanceof RuntimeException
              ? (RuntimeException) e
              : new FlinkRuntimeException("Cannot read a record's group", e);
        }
        double probability = budget.probabilityOf(host.now(), group, weight.of(record));
        return host.runtime().metrics.budgeted(probability, budget.warning());
      }

      @Override
      public LateDraws lateDraws() {
        return budget.lateDraws();
      }

      @Override
      public long[] save() {
        return budget.save();
      }
    };
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.reportRate();
  }
}
