package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.estimate.Subset;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.runtime.Engine;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.TraceProgress;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides on whole traces: one with a span that the policy names is certain, and IDS selects among
 * the others at the rate of a budget. A subtask's words are those of its {@link Ids} and its {@link
 * Budget}.
 */
@Internal
public final class TailEngine<T> extends Engine {
  private static final long serialVersionUID = 1L;
  private static final String TRACES_SEEN = "tracesSeen";
  private static final String TRACES_SELECTED = "tracesSelected";
  private static final String AFTER_DECISION = "recordsAfterDecision";
  private static final String RESCUED = "recordsRescued";

  private final Subset<? super T> worthKeeping;
  private final long target;
  private final Duration period;

  /** Null for a budget of traces. */
  private final @Nullable Measure<? super T> cost;

  public TailEngine(
      Subset<? super T> worthKeeping,
      long target,
      Duration period,
      @Nullable Measure<? super T> cost) {
    // The signature names no setting: under others, a restored budget adapts or starts afresh.
    super("tail", worthKeeping, cost);
    this.worthKeeping = worthKeeping;
    this.target = target;
    this.period = period;
    this.cost = cost;
  }

  /** Refuses a bad cost on arrival, while the span can still be set aside. */
  public void check(T span) {
    if (cost != null) {
      Checks.cost(cost.of(span));
    }
  }

  private double costOf(List<Sampled<T>> trace) {
    Measure<? super T> ofSpan = cost;
    if (ofSpan == null) {
      return 1;
    }
    // Sorted, since a replay may bring the spans in another order, and sums depend on it.
    double sum = trace.stream().mapToDouble(span -> ofSpan.of(span.value())).sorted().sum();
    return Math.min(sum, Double.MAX_VALUE);
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.reportBudget();
    List.of(TRACES_SEEN, TRACES_SELECTED, AFTER_DECISION, RESCUED).forEach(metrics::counter);
  }

  /** The decisions of one subtask. */
  public final class Judge {
    private final SamplingMetrics metrics;
    private final BudgetReport report;
    private final Budget budget;

    /** Null until the first draw, whose earlier probability goes into the seed. */
    private @Nullable ImmediateSampler sampler;

    /** Either array may be empty. */
    public Judge(long[] samplerWords, long[] budgetWords, int subtasks, SamplingMetrics metrics) {
      this.metrics = metrics;
      report = new BudgetReport(target, subtasks, BudgetReport.CURE_WITHOUT_APPLY_TO_ALL);
      budget =
          budgetWords.length == 0
              ? new Budget(report.targetOfPart(), period)
              : Budget.resume(report.targetOfPart(), period, budgetWords);
      sampler = samplerWords.length == 0 ? null : ImmediateMethod.IDS.resume(samplerWords);
    }

    /** Sets a trace's probability and decision, from the spans that came in time. */
    public void decide(TraceProgress trace, List<Sampled<T>> spans, long time, LongSupplier seed) {
      trace.probability = 1;
      // Dropped, one huge trace would leave totals far off, with no sign of that in the sample.
      if (spans.size() < Limits.MAX_HELD_SPANS
          && spans.stream().noneMatch(span -> worthKeeping.contains(span.value()))) {
        trace.probability = budget.probabilityOf(time, 1, costOf(spans));
        report.add(trace.probability, budget.overspent(), budget.isTooSmall(), metrics);
      }
      trace.kept = trace.probability == 1 || sampler(seed).offer(trace.probability);
      metrics.counter(TRACES_SEEN).inc();
      metrics.counter(TRACES_SELECTED).inc(trace.kept ? 1 : 0);
    }

    private ImmediateSampler sampler(LongSupplier seed) {
      sampler = sampler == null ? new Ids(seed.getAsLong()) : sampler;
      return sampler;
    }

    /** Since the subtask was started. */
    public boolean hasDecided() {
      return metrics.counter(TRACES_SEEN).getCount() > 0;
    }

    /** A span of a decided trace with its probability over all stages, or null if it is dropped. */
    public @Nullable Sampled<T> follow(TraceProgress trace, Sampled<T> span, boolean isLate) {
      // Such a span is kept whichever way the draw went, so its probability is 1 in both cases.
      boolean certain = isLate && worthKeeping.contains(span.value());
      double probability = certain ? 1 : trace.probability;
      metrics.offered(probability);
      if (isLate) {
        metrics.counter(AFTER_DECISION).inc();
        metrics.counter(RESCUED).inc(certain && !trace.kept ? 1 : 0);
      }
      if (!certain && !trace.kept) {
        return null;
      }
      metrics.selected();
      return Sampled.flatten(
          Sampled.of(span, probability, KeyDraws.NONE.and(trace.unit, probability)));
    }

    public long[] samplerWords() {
      return sampler == null ? KeyState.NO_WORDS : ImmediateMethod.IDS.save(sampler);
    }

    public long[] budgetWords() {
      return budget.save();
    }
  }
}
