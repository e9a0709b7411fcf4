package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.Dealer;
import io.github.flinksampling.core.rules.RuleWords;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.engine.RuleEngine;
import io.github.flinksampling.internal.host.RuleHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.util.Objects;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Samples by a list of {@link Rules}, which a second stream can replace while the job runs. The
 * first rule that matches a record gives it its probability, and IDS selects, for each rule apart.
 * A record that matches no rule is kept, and counted in {@code recordsUnmatched}.
 *
 * <pre>{@code
 * Dimensions<Call> by = Dimensions.of("status", Call::status).and("path", Call::path);
 * Rules rules = Rules.of(
 *     Rule.named("errors").where("status", "500", "503").keepAll(),
 *     Rule.named("rest").withinBudget(1000, Duration.ofMinutes(1)));
 * RuleSampler.of(by, rules).applyBeforeShuffle(calls, updates);
 * }</pre>
 *
 * <p>It decides on each record as it arrives, and emits it with its own timestamp. Before the
 * shuffle, each subtask has an equal part of every budget and cap. Immutable.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
public final class RuleSampler<T> {
  private final Dimensions<? super T> dimensions;
  private final long[] rules;
  private final @Nullable BalancingVariables<? super T> measures;
  private final SamplerOptions<? super T> options;

  private RuleSampler(
      Dimensions<? super T> dimensions,
      long[] rules,
      @Nullable BalancingVariables<? super T> measures,
      SamplerOptions<? super T> options) {
    this.dimensions = dimensions;
    this.rules = rules;
    this.measures = measures;
    this.options = options;
  }

  /**
   * Follows these rules until an update comes.
   *
   * @param dimensions all that any rule may ask about, now or in an update
   * @throws IllegalArgumentException if the rules are bad, or name another dimension
   */
  public static <T> RuleSampler<T> of(Dimensions<T> dimensions, Rules rules) {
    rules.check(UserFunctions.cleaned(dimensions, "dimensions"));
    return new RuleSampler<>(dimensions, RuleWords.of(rules), null, new SamplerOptions<>());
  }

  /**
   * Selects as {@link DealingSampler#of} does, at the rules' probabilities. The count and these
   * measures are then nearly exact in each group of each dimension.
   *
   * @throws IllegalArgumentException past 8 measures
   */
  public RuleSampler<T> withDealing(BalancingVariables<? super T> measures) {
    Dealer.checked(UserFunctions.cleaned(measures, "measures"));
    return new RuleSampler<>(dimensions, rules, measures, options);
  }

  /**
   * Fixes the draws: a subtask that reads the same records and updates in the same order keeps the
   * same.
   */
  public RuleSampler<T> withSeed(long seed) {
    return new RuleSampler<>(dimensions, rules, measures, options.withSeed(seed));
  }

  /** Sends records with a bad measure for dealing to a side output instead of failing the job. */
  public <U extends T> RuleSampler<U> withInvalidRecordsTo(OutputTag<U> tag) {
    return new RuleSampler<>(dimensions, rules, measures, options.withInvalidRecordsTo(tag));
  }

  /** Measures periods and end times in processing time even if records have timestamps. */
  public RuleSampler<T> inProcessingTime() {
    return new RuleSampler<>(dimensions, rules, measures, options.withProcessingTime());
  }

  /**
   * Samples a stream by fixed rules, chained to the operator before it, so that dropped records
   * never cross the network.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream) {
    return attach(stream, SamplerInput.firstStage(stream), null);
  }

  /**
   * Samples a stream by rules that each update replaces as a whole, in every subtask. A bad set is
   * logged and counted in {@code updatesRefused}, and changes nothing. Records are not shuffled,
   * but Flink serializes each on its way to an operator with two inputs.
   *
   * <p>The last update is part of checkpoints. After a restore it stays in force, unless the rules
   * given to {@link #of} have changed. Do not derive updates from the latest few kept records: that
   * biases estimates.
   *
   * @param updates of parallelism 1, so that they keep their order. They need no watermarks
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream, DataStream<Rules> updates) {
    return attach(
        stream, SamplerInput.firstStage(stream), Objects.requireNonNull(updates, "updates"));
  }

  /**
   * {@link #applyBeforeShuffle(DataStream)} for a sample. Rules are about the records that arrive,
   * and the results carry the product of the stages' probabilities.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream) {
    return attach(stream, SamplerInput.laterStage(stream), null);
  }

  /** {@link #applyBeforeShuffle(DataStream, DataStream)} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream, DataStream<Rules> updates) {
    return attach(
        stream, SamplerInput.laterStage(stream), Objects.requireNonNull(updates, "updates"));
  }

  /**
   * Samples by fixed rules in one subtask, to which every record is sent. Budgets and caps are then
   * not split, and dealing is at its most precise.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyToAll(DataStream<U> stream) {
    return applyBeforeShuffle(BudgetSampler.gathered(stream)).forceNonParallel();
  }

  /** {@link #applyBeforeShuffle(DataStream, DataStream)} in one subtask. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyToAll(
      DataStream<U> stream, DataStream<Rules> updates) {
    return applyBeforeShuffle(BudgetSampler.gathered(stream), updates).forceNonParallel();
  }

  /** {@link #applyToAll(DataStream)} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleAll(
      DataStream<Sampled<U>> stream) {
    return resampleBeforeShuffle(BudgetSampler.gathered(stream)).forceNonParallel();
  }

  /** {@link #applyToAll(DataStream, DataStream)} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleAll(
      DataStream<Sampled<U>> stream, DataStream<Rules> updates) {
    return resampleBeforeShuffle(BudgetSampler.gathered(stream), updates).forceNonParallel();
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> attach(
      DataStream<IN> stream, SamplerInput<IN, U> input, @Nullable DataStream<Rules> updates) {
    RuleEngine<U> engine = new RuleEngine<>(dimensions, measures);
    return new RuleHost<IN, U>(engine, new SamplerRuntime<>(input, options), rules)
        .attachTo(stream, updates);
  }
}
