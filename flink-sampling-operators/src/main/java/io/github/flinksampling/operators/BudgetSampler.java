package io.github.flinksampling.operators;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.budget.SharedBudget;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.engine.ArrivalEngine;
import io.github.flinksampling.internal.engine.BudgetEngine;
import io.github.flinksampling.internal.host.KeyedArrivalHost;
import io.github.flinksampling.internal.host.KeyedHost;
import io.github.flinksampling.internal.host.SubtaskHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.time.Duration;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Keeps about a target number of records per period, and decides on each as it arrives. Use it when
 * you know how many records you can afford but not how many will come. For exactly so many, at the
 * price of waiting for a window's end, use {@code SlidingWindowSampler}.
 *
 * <p>It samples as {@link IdsSampler} does. The {@link Budget} sets each probability from earlier
 * input alone, so estimates are unbiased.
 *
 * <pre>{@code
 * keyed.process(new BudgetSampler<>(200, Duration.ofMinutes(1)))                    // for each key
 * new BudgetSampler<>(1000, Duration.ofSeconds(1)).applyBeforeShuffle(stream)       // for the stream
 * new BudgetSampler<>(1000, Duration.ofSeconds(1)).sharedBetween(Click::site).applyToAll(stream)
 * new BudgetSampler<>(100_000_000, Duration.ofMinutes(1)).withCost(Log::bytes)      // 100 MB
 * }</pre>
 *
 * <p>Periods are counted from the epoch: in event time if records have timestamps, else in
 * processing time. A record counts towards the period of its own time. After a restore under
 * another target or period the budget starts afresh. Each {@code with} method returns a changed
 * copy.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public final class BudgetSampler<K, T> extends SamplerFunction<K, T, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final long target;
  private final Duration period;
  private final Measure<? super T> weight;

  /** Null for a budget of records. */
  private @Nullable Measure<? super T> cost;

  /** Null unless the budget is shared between groups. */
  private @Nullable KeySelector<? super T, ?> groups;

  /**
   * Aims at {@code target} records per period, and favours none for its size.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   * @throws IllegalArgumentException unless the target is between 1 and 10<sup>15</sup> and the
   *     period between 1 ms and 365,000 days
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public BudgetSampler(long target, Duration period, T... reified) {
    this(target, period, record -> 1, reified);
  }

  /**
   * Aims at {@code target} records per period, with probabilities in proportion to the weight, up
   * to 1, and down to the budget's floor.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   * @throws IllegalArgumentException unless the target is between 1 and 10<sup>15</sup> and the
   *     period between 1 ms and 365,000 days
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public BudgetSampler(long target, Duration period, Measure<T> weight, T... reified) {
    super(reified);
    this.weight = UserFunctions.cleaned(weight, "weight");
    this.target = Checks.inRange("The target", target, 1, Limits.MAX_TARGET);
    Checks.millis("The period", period);
    this.period = period;
  }

  /**
   * Fixes the draws. In event time, the same order of input then gives the same output.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> BudgetSampler<J, U> withSeed(long seed, U... reified) {
    return with(options().withSeed(seed), reified);
  }

  /**
   * Forgets a key that has been idle for so much processing time. It comes back with a new
   * allowance, so choose at least two periods.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> BudgetSampler<J, U> withExpiry(Duration idle, U... reified) {
    return with(options().withExpiry(idle), reified);
  }

  /**
   * Sends records with a bad weight or cost to a side output instead of failing the job.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> BudgetSampler<J, U> withInvalidRecordsTo(
      OutputTag<U> tag, U... reified) {
    return with(options().withInvalidRecordsTo(tag), reified);
  }

  /**
   * Measures the period in processing time even if records have timestamps.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> BudgetSampler<J, U> inProcessingTime(U... reified) {
    return with(options().withProcessingTime(), reified);
  }

  /**
   * Makes the target one of another unit than records, such as bytes or spans. A cost says what a
   * record spends if it is kept. Unlike a weight, it does not make it more or less likely.
   *
   * @param cost finite and not negative
   * @param reified leave it empty: it tells the sampler the class of the records
   * @since 0.3.0
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> BudgetSampler<J, U> withCost(Measure<U> cost, U... reified) {
    BudgetSampler<J, U> copy = with(options(), reified);
    copy.cost = UserFunctions.cleaned(cost, "cost");
    return copy;
  }

  /**
   * Keeps a group whole if it is below its fair share, and splits the rest equally between the
   * others, in bounded memory: see {@link SharedBudget}. For {@link #applyBeforeShuffle} and {@link
   * #applyToAll}, and their forms for a sample; a budget for each key refuses it.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T, G> BudgetSampler<J, U> sharedBetween(
      KeySelector<U, G> groups, U... reified) {
    BudgetSampler<J, U> copy = with(options(), reified);
    copy.groups = UserFunctions.cleaned(groups, "groups");
    return copy;
  }

  /**
   * A budget for each key, like {@code stream.process(this)}, with the type read from the stream.
   *
   * @throws IllegalArgumentException after {@link #sharedBetween}
   */
  public <J, U extends T> SingleOutputStreamOperator<Sampled<U>> applyTo(KeyedStream<U, J> stream) {
    return this.<J, U, U>host(runtime(SamplerInput.firstStage(stream))).attachTo(stream, name());
  }

  /**
   * {@link #applyTo} for a sample. The results carry the product of the stages' probabilities.
   *
   * @throws IllegalArgumentException after {@link #sharedBetween}
   */
  public <J, U extends T> SingleOutputStreamOperator<Sampled<U>> resample(
      KeyedStream<Sampled<U>, J> stream) {
    return this.<J, Sampled<U>, U>host(runtime(SamplerInput.laterStage(stream)))
        .attachTo(stream, name());
  }

  /**
   * One budget for the stream, in equal parts for its subtasks, chained to the operator before it.
   * What one subtask leaves of its part is not spent by another.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream) {
    return chained(stream, SamplerInput.firstStage(stream));
  }

  /** {@link #applyBeforeShuffle} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream) {
    return chained(stream, SamplerInput.laterStage(stream));
  }

  /** One budget for the stream, in one subtask to which every record is sent. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyToAll(DataStream<U> stream) {
    return applyBeforeShuffle(gathered(stream)).forceNonParallel();
  }

  /** {@link #applyToAll} for a sample. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleAll(
      DataStream<Sampled<U>> stream) {
    return resampleBeforeShuffle(gathered(stream)).forceNonParallel();
  }

  /** The key makes BATCH mode sort by time; it would read one sender after another otherwise. */
  static <R> DataStream<R> gathered(DataStream<R> stream) {
    return stream.keyBy(record -> 0, Types.INT);
  }

  @Override
  KeyedHost<K, T, T, Sampled<T>> newHost(SamplerRuntime<T, T> runtime) {
    return host(runtime);
  }

  private <J, IN, U extends T> KeyedHost<J, IN, U, Sampled<U>> host(SamplerRuntime<IN, U> runtime) {
    if (groups != null) {
      throw new IllegalArgumentException(
          "A budget that is shared between groups is for a whole stream, not for each key. Leave"
              + " out keyBy and write sampler.applyBeforeShuffle(stream) or"
              + " sampler.applyToAll(stream).");
    }
    return new KeyedArrivalHost<>(engine(), runtime);
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> chained(
      DataStream<IN> stream, SamplerInput<IN, U> input) {
    return new SubtaskHost<IN, U>(engine(), runtime(input), null).attachTo(stream, name());
  }

  private <U extends T> ArrivalEngine<U> engine() {
    return new BudgetEngine<>(target, period, weight, cost, groups);
  }
}
