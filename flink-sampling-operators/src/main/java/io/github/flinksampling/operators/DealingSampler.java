package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.engine.DealingEngine;
import io.github.flinksampling.internal.host.SubtaskHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.time.Duration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;

/**
 * Draws one sample whose count and totals are nearly exact in every group of several columns, and
 * over any range of time. Use it when you know what you will group by and what you will sum. Other
 * questions get about the precision of a coin flip.
 *
 * <pre>{@code
 * Dimensions<Flight> by = Dimensions.of("origin", Flight::origin).and("hour", Flight::hour);
 * BalancingVariables<Flight> measures = BalancingVariables.of("miles", Flight::miles);
 * DealingSampler.atRate(0.01, by, measures).applyBeforeShuffle(flights);
 * }</pre>
 *
 * <p>It decides on each record as it arrives, and emits it with its own timestamp. Each subtask has
 * one {@link io.github.flinksampling.core.immediate.Dealer}, which is part of checkpoints. After a
 * restore under other names of dimensions or measures, it starts afresh. Immutable.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
public final class DealingSampler<T> {
  private final DealingEngine<T> engine;
  private final SamplerOptions<? super T> options;

  private DealingSampler(DealingEngine<T> engine, SamplerOptions<? super T> options) {
    this.engine = engine;
    this.options = options;
  }

  private DealingSampler(DealingEngine<T> engine) {
    this(engine, new SamplerOptions<>());
  }

  /**
   * Keeps the share {@code rate} of the records, such as 0.01. Records with large measures are kept
   * more often, but none has less than three quarters of the rate.
   *
   * @throws IllegalArgumentException unless 0 &le; rate &le; 1, or past 8 measures
   */
  public static <T> DealingSampler<T> atRate(
      double rate, Dimensions<T> by, BalancingVariables<? super T> measures) {
    Checks.probability(rate);
    return new DealingSampler<>(new DealingEngine<T>(by, measures, record -> rate, true));
  }

  /**
   * Gives each record your own probability, such as 1 for errors and 0.01 for the rest.
   *
   * @throws IllegalArgumentException past 8 measures
   */
  public static <T> DealingSampler<T> of(
      Inclusion<T> inclusion, Dimensions<T> by, BalancingVariables<? super T> measures) {
    return new DealingSampler<>(
        new DealingEngine<T>(by, measures, UserFunctions.cleaned(inclusion, "inclusion"), false));
  }

  /**
   * Keeps about {@code target} records per period, as {@link BudgetSampler} does, and favours large
   * measures as {@link #atRate} does. Before the shuffle, each subtask has an equal part of it.
   *
   * @throws IllegalArgumentException unless the target is between 1 and 10<sup>15</sup> and the
   *     period between 1 ms and 365,000 days, or past 8 measures
   */
  public static <T> DealingSampler<T> withinBudget(
      long target, Duration period, Dimensions<T> by, BalancingVariables<? super T> measures) {
    Checks.inRange("The target", target, 1, Limits.MAX_TARGET);
    Checks.millis("The period", period);
    return new DealingSampler<>(new DealingEngine<T>(by, measures, target, period));
  }

  /** Fixes the draws: a subtask that reads the same records in the same order keeps the same. */
  public DealingSampler<T> withSeed(long seed) {
    return new DealingSampler<>(engine, options.withSeed(seed));
  }

  /**
   * Sends records with a bad measure or probability to a side output instead of failing the job.
   */
  public <U extends T> DealingSampler<U> withInvalidRecordsTo(OutputTag<U> tag) {
    return new DealingSampler<>(engine.narrowed(), options.withInvalidRecordsTo(tag));
  }

  /** Measures a budget's period in processing time even if records have timestamps. */
  public DealingSampler<T> inProcessingTime() {
    return new DealingSampler<>(engine, options.withProcessingTime());
  }

  /**
   * Samples a stream, chained to the operator before it, so that dropped records never cross the
   * network. Each subtask adds an error of its own to each group that it sees.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream) {
    return chained(stream, SamplerInput.firstStage(stream));
  }

  /**
   * {@link #applyBeforeShuffle} for a sample. A rate is a share of the records that arrive, and the
   * results carry the product of the stages' probabilities.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream) {
    return chained(stream, SamplerInput.laterStage(stream));
  }

  /** Samples in one subtask, to which every record is sent. That gives the most precise sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyToAll(DataStream<U> stream) {
    return applyBeforeShuffle(BudgetSampler.gathered(stream)).forceNonParallel();
  }

  /** {@link #applyToAll} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleAll(
      DataStream<Sampled<U>> stream) {
    return resampleBeforeShuffle(BudgetSampler.gathered(stream)).forceNonParallel();
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> chained(
      DataStream<IN> stream, SamplerInput<IN, U> input) {
    return new SubtaskHost<IN, U>(engine.narrowed(), new SamplerRuntime<>(input, options), null)
        .attachTo(stream, "DealingSampler");
  }
}
