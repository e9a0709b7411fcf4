package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Samples a subtask's records at the rates of rules that can be replaced. */
@Internal
public final class RuleEngine<T> extends SubtaskEngine<T> {
  private static final long serialVersionUID = 1L;

  public final Dimensions<? super T> dimensions;

  /** Null where IDS selects. */
  private final @Nullable BalancingVariables<? super T> measures;

  /** The sampler of one subtask. It must be given rules before its first record. */
  public interface Ruled<T> extends Subtask<T> {
    /** Replaces the rules with valid ones. A name that stays keeps its state. */
    void follow(Rules rules, SamplingMetrics metrics);
  }

  public RuleEngine(
      Dimensions<? super T> dimensions, @Nullable BalancingVariables<? super T> measures) {
    super(measures == null ? "rules with ids" : "rules with dealing", dimensions, measures);
    this.dimensions = dimensions;
    this.measures = measures;
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.counter(RuleRates.UNMATCHED);
    if (measures != null) {
      metrics.counter(DealingEngine.EVICTIONS);
    }
  }

  @Override
  public Subtask<T> load(long[] samplerWords, long[] rateWords, int subtasks) {
    RuleRates<T> rates = new RuleRates<>(dimensions, rateWords, subtasks);
    return measures == null
        ? new IdsPerRule<>(rates, samplerWords)
        : new DealingByRules<>(rates, dimensions, measures, samplerWords);
  }

  /** Spare samplers may be of rules that are long gone. Ending one costs less than a row a rule. */
  @Override
  public List<long[]> toPark(List<long[]> spare, SamplingMetrics metrics) {
    return List.of();
  }
}
