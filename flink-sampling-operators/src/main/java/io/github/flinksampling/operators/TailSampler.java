package io.github.flinksampling.operators;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Subset;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.engine.TailEngine;
import io.github.flinksampling.internal.host.tail.TailOperator;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.time.Duration;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Keeps whole traces, chosen after their spans have come: every trace with a span that is worth
 * keeping, such as an error, and a budget of the others.
 *
 * <pre>{@code
 * Duration wait = Duration.ofSeconds(10);
 * TailSampler.withinBudget(1000, Duration.ofMinutes(1), Span::traceId, Span::isError, wait)
 *     .applyTo(spans);
 * }</pre>
 *
 * <p>It emits each kept span with its own timestamp, and with its trace as the {@link
 * Sampled#unit() unit}. A span that comes after the wait follows its trace's decision. If it is
 * worth keeping, it is kept in any case, with the probability 1.
 *
 * <p>Times are event time if spans have timestamps, which should be their ends, and else processing
 * time. The watermark is held back by the wait. A trace with 10,000 spans waiting is kept at once.
 * Spans and decisions are in keyed state. Each subtask has an equal part of the budget. Immutable.
 *
 * @param <T> the type of the spans
 * @since 0.3.0
 */
public final class TailSampler<T> {
  private static final Duration DEFAULT_EXPIRY = Duration.ofMinutes(10);

  private final KeySelector<? super T, ?> traceId;
  private final Subset<? super T> worthKeeping;
  private final long target;
  private final Duration period;

  // Only a new copy is changed.
  private SamplerOptions<? super T> options;
  private @Nullable Measure<? super T> cost;
  private long expiryMillis = DEFAULT_EXPIRY.toMillis();

  private TailSampler(
      KeySelector<? super T, ?> traceId,
      Subset<? super T> worthKeeping,
      long target,
      Duration period,
      SamplerOptions<? super T> options) {
    this.traceId = traceId;
    this.worthKeeping = worthKeeping;
    this.target = target;
    this.period = period;
    this.options = options;
  }

  /**
   * Keeps every trace that is worth keeping, and about {@code target} of the others per period.
   *
   * @param traceId a string, integer, UUID, enum or byte array that is neither null nor empty
   * @param worthKeeping the spans that make their trace worth keeping
   * @param wait from a trace's earliest span to the decision
   * @throws IllegalArgumentException unless the target is between 1 and 10<sup>15</sup>, and the
   *     wait and the period between 1 ms and 365,000 days
   */
  public static <T> TailSampler<T> withinBudget(
      long target,
      Duration period,
      KeySelector<T, ?> traceId,
      Subset<T> worthKeeping,
      Duration wait) {
    Checks.millis("The period", period);
    return new TailSampler<>(
        UserFunctions.cleaned(traceId, "traceId"),
        UserFunctions.cleaned(worthKeeping, "worthKeeping"),
        Checks.inRange("The target", target, 1, Limits.MAX_TARGET),
        period,
        new SamplerOptions<T>().withInterval("The wait", wait));
  }

  /**
   * Makes the target one of another unit than traces, such as bytes, or spans with {@code span ->
   * 1}. A trace spends the costs of the spans that came within the wait.
   *
   * @param cost finite and not negative
   */
  public TailSampler<T> withCost(Measure<? super T> cost) {
    TailSampler<T> copy = with(options);
    copy.cost = UserFunctions.cleaned(cost, "cost");
    return copy;
  }

  /**
   * Forgets a trace so long after its wait, instead of 10 minutes, by the same clock as the wait. A
   * span that is later still starts a new trace.
   *
   * @throws IllegalArgumentException unless it is between 1 ms and 365,000 days
   */
  public TailSampler<T> withExpiry(Duration expiry) {
    TailSampler<T> copy = with(options);
    copy.expiryMillis = Checks.millis("The expiry", expiry);
    return copy;
  }

  /**
   * Fixes the draws. In event time and at one parallelism, the same spans then give the same sample
   * in any order, if none is behind the watermark and no trace too large.
   */
  public TailSampler<T> withSeed(long seed) {
    return with(options.withSeed(seed));
  }

  /** Sends spans with a bad trace id or cost to a side output instead of failing the job. */
  public <U extends T> TailSampler<U> withInvalidRecordsTo(OutputTag<U> tag) {
    return with(options.withInvalidRecordsTo(tag));
  }

  /** Measures all times in processing time even if spans have timestamps. */
  public TailSampler<T> inProcessingTime() {
    return with(options.withProcessingTime());
  }

  /** Samples a stream of spans, which it shuffles by their traces. */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> applyTo(DataStream<U> spans) {
    return attach(spans, SamplerInput.firstStage(spans));
  }

  /**
   * {@link #applyTo} for spans that were sampled upstream. The results carry the product of the
   * stages' probabilities.
   */
  public <U extends T> SingleOutputStreamOperator<Sampled<U>> resample(
      DataStream<Sampled<U>> spans) {
    return attach(spans, SamplerInput.laterStage(spans));
  }

  private <U extends T> TailSampler<U> with(SamplerOptions<? super U> changed) {
    TailSampler<U> copy = new TailSampler<>(traceId, worthKeeping, target, period, changed);
    copy.cost = cost;
    copy.expiryMillis = expiryMillis;
    return copy;
  }

  private <IN, U extends T> SingleOutputStreamOperator<Sampled<U>> attach(
      DataStream<IN> spans, SamplerInput<IN, U> input) {
    TailEngine<U> engine = new TailEngine<>(worthKeeping, target, period, cost);
    SamplerRuntime<IN, U> runtime = new SamplerRuntime<>(input, options);
    return new TailOperator<>(engine, runtime, traceId, expiryMillis).attachTo(spans);
  }
}
