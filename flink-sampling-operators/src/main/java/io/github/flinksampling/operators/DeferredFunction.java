package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.deferred.DeferredMethod;
import io.github.flinksampling.internal.engine.DeferredEngine;
import io.github.flinksampling.internal.host.HoldingHost;
import io.github.flinksampling.internal.host.KeyedHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.time.Duration;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;

/**
 * A keyed sampler that holds records until later ones decide their fate. Selected records may come
 * out in another order than they arrived. Held records are decided when input ends and when their
 * key expires. Each {@code with} method returns a changed copy.
 *
 * <p>A record keeps its timestamp unless the watermark passes it while it waits. Then it gets a
 * later one, so that no window drops it. To keep every timestamp, use {@link #withMaxDelay}
 * together with {@link #applyTo}.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public abstract class DeferredFunction<K, T> extends SamplerFunction<K, T, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final DeferredMethod method;
  private final Inclusion<T> inclusion;
  private final BalancingVariables<T> variables;

  DeferredFunction(
      DeferredMethod method, Inclusion<T> inclusion, BalancingVariables<T> variables, T[] reified) {
    super(reified);
    this.variables = UserFunctions.cleaned(variables, "variables");
    this.method = method;
    this.inclusion = UserFunctions.cleaned(inclusion, "inclusion");
  }

  /**
   * Fixes the draws: the same order within each key gives the same output at any parallelism.
   * Without a seed, they come from {@code SecureRandom}.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> DeferredFunction<J, U> withSeed(long seed, U... reified) {
    return with(options().withSeed(seed), reified);
  }

  /**
   * Decides on a key's held records and forgets it once it has been idle for so much processing
   * time.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> DeferredFunction<J, U> withExpiry(Duration idle, U... reified) {
    return with(options().withExpiry(idle), reified);
  }

  /**
   * Sends records with a bad probability or weight to a side output instead of failing the job.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> DeferredFunction<J, U> withInvalidRecordsTo(
      OutputTag<U> tag, U... reified) {
    return with(options().withInvalidRecordsTo(tag), reified);
  }

  /**
   * Decides on a key's held records once one has waited this long: in event time if records have
   * timestamps, else in processing time. Probabilities stay exact; the count selected varies more.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> DeferredFunction<J, U> withMaxDelay(Duration delay, U... reified) {
    return with(options().withInterval("The maximum delay", delay), reified);
  }

  /**
   * Measures the maximum delay in processing time even if records have timestamps.
   *
   * @param reified leave it empty: it tells the sampler the class of the records
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <J, U extends T> DeferredFunction<J, U> inProcessingTime(U... reified) {
    return with(options().withProcessingTime(), reified);
  }

  /**
   * Like {@code stream.process(this)}, but reads the type from the stream, as tuples and rows need.
   * Prefer it: it knows when input ends, and decides on held records when input goes idle. With a
   * maximum delay in event time it also holds the watermark back by that delay, so that every
   * record that came on time keeps its own timestamp.
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> applyTo(
      KeyedStream<U, J> stream) {
    return this.<J, U, U>host(runtime(SamplerInput.firstStage(stream))).attachTo(stream, name());
  }

  /**
   * Samples a sample, as {@link #applyTo} would. The results carry the product of the stages'
   * probabilities.
   */
  public final <J, U extends T> SingleOutputStreamOperator<Sampled<U>> resample(
      KeyedStream<Sampled<U>, J> stream) {
    return this.<J, Sampled<U>, U>host(runtime(SamplerInput.laterStage(stream)))
        .attachTo(stream, name());
  }

  @Override
  final KeyedHost<K, T, T, Sampled<T>> newHost(SamplerRuntime<T, T> runtime) {
    return host(runtime);
  }

  private <J, IN, U extends T> KeyedHost<J, IN, U, Sampled<U>> host(SamplerRuntime<IN, U> runtime) {
    return new HoldingHost<>(new DeferredEngine<>(method, inclusion, variables), runtime);
  }
}
