package io.github.flinksampling.operators;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.SamplersPerKey;
import io.github.flinksampling.internal.engine.ArrivalEngine;
import io.github.flinksampling.internal.engine.ImmediateEngine;
import io.github.flinksampling.internal.engine.PerKeyEngine;
import io.github.flinksampling.internal.host.KeyedArrivalHost;
import io.github.flinksampling.internal.host.KeyedHost;
import io.github.flinksampling.internal.host.SubtaskHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;

/**
 * A keyed sampler that decides on each record as it arrives, and emits it with its own timestamp.
 * Each {@code with} method returns a changed copy.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public abstract class ImmediateFunction<K, T> extends SamplerFunction<K, T, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final ImmediateMethod method;
  private final Inclusion<T> inclusion;

  ImmediateFunction(ImmediateMethod method, Inclusion<T> inclusion, T[] reified) {
    super(reified);
    this.method = method;
    this.inclusion = UserFunctions.cleaned(inclusion, "inclusion");
  }

  /**
   * Fixes the draws: the same order within each key gives the same output at any parallelism.
   * Before the shuffle, each subtask must read the same records in the same order. Without a seed,
   * they come from {@code SecureRandom}.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> ImmediateFunction<J, U> withSeed(long seed, U... reified) {
    return with(options().withSeed(seed), reified);
  }

  /**
   * Forgets a key that has been idle for so much processing time; by default, keys are kept for
   * ever. Probabilities stay exact. It has no effect before the shuffle.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> ImmediateFunction<J, U> withExpiry(Duration idle, U... reified) {
    return with(options().withExpiry(idle), reified);
  }

  /**
   * Sends records with a bad probability or weight to a side output instead of failing the job.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> ImmediateFunction<J, U> withInvalidRecordsTo(
      OutputTag<U> tag, U... reified) {
    return with(options().withInvalidRecordsTo(tag), reified);
  }

  /**
   * Like {@code stream.process(this)}, but reads the type from the stream, as tuples and rows need.
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> applyTo(
      KeyedStream<U, J> stream) {
    return this.<J, U, U>host(runtime(SamplerInput.firstStage(stream))).attachTo(stream, name());
  }

  /**
   * Samples a sample, as {@link #applyTo} would. The sampler's functions see the record itself. The
   * results carry the product of the stages' probabilities.
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> resample(
      KeyedStream<Sampled<U>, J> stream) {
    return this.<J, Sampled<U>, U>host(runtime(SamplerInput.laterStage(stream)))
        .attachTo(stream, name());
  }

  /**
   * Samples an unkeyed stream, chained to the operator before it, so that dropped records never
   * cross the network. Each subtask runs one sampler over all its records.
   */
  public final <U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream) {
    return chained(stream, SamplerInput.firstStage(stream));
  }

  /**
   * Samples before the shuffle with a sampler for each key in each subtask. With {@link
   * IdsSampler}, a key's count is then within the parallelism of its sum of probabilities. A
   * subtask remembers at least its 100,000 latest keys; forgetting one loosens its count, but keeps
   * probabilities exact.
   *
   * @since 0.2.0
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream, KeySelector<U, J> key) {
    return applyBeforeShuffle(stream, key, SamplersPerKey.DEFAULT_KEYS);
  }

  /**
   * {@link #applyBeforeShuffle(DataStream, KeySelector)} that remembers at least so many keys in
   * each subtask, and at most twice as many.
   *
   * @throws IllegalArgumentException unless {@code keysToRemember} is between 1 and 10,000,000
   * @since 0.2.0
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> applyBeforeShuffle(
      DataStream<U> stream, KeySelector<U, J> key, int keysToRemember) {
    return chainedPerKey(stream, SamplerInput.firstStage(stream), key, keysToRemember);
  }

  /**
   * {@link #applyBeforeShuffle(DataStream)} for a sample, with the product of the stages'
   * probabilities.
   */
  public final <U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream) {
    return chained(stream, SamplerInput.laterStage(stream));
  }

  /**
   * {@link #applyBeforeShuffle(DataStream, KeySelector)} for a sample.
   *
   * @since 0.2.0
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream, KeySelector<Sampled<U>, J> key) {
    return resampleBeforeShuffle(stream, key, SamplersPerKey.DEFAULT_KEYS);
  }

  /**
   * {@link #applyBeforeShuffle(DataStream, KeySelector, int)} for a sample.
   *
   * @since 0.2.0
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> resampleBeforeShuffle(
      DataStream<Sampled<U>> stream, KeySelector<Sampled<U>, J> key, int keysToRemember) {
    return chainedPerKey(stream, SamplerInput.laterStage(stream), key, keysToRemember);
  }

  @Override
  final KeyedHost<K, T, T, Sampled<T>> newHost(SamplerRuntime<T, T> runtime) {
    return host(runtime);
  }

  private <J, IN, U extends T> KeyedHost<J, IN, U, Sampled<U>> host(SamplerRuntime<IN, U> runtime) {
    return new KeyedArrivalHost<>(new ImmediateEngine<>(method, inclusion), runtime);
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> chained(
      DataStream<IN> stream, SamplerInput<IN, U> input) {
    ArrivalEngine<U> engine = new ImmediateEngine<>(method, inclusion);
    return new SubtaskHost<>(engine, runtime(input), null).attachTo(stream, name());
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> chainedPerKey(
      DataStream<IN> stream, SamplerInput<IN, U> input, KeySelector<IN, ?> key, int mostKeys) {
    ArrivalEngine<U> engine = new PerKeyEngine<>(method, inclusion, mostKeys);
    return new SubtaskHost<IN, U>(engine, runtime(input), Objects.requireNonNull(key, "key"))
        .attachTo(stream, name());
  }
}
