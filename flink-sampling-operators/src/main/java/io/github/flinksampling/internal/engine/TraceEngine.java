package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.TraceDecision;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import java.io.Serializable;
import java.util.function.BiFunction;
import org.apache.flink.api.java.functions.KeySelector;
import org.jspecify.annotations.Nullable;

/** Samples spans by OpenTelemetry's threshold, and writes the new one into those that it keeps. */
@Internal
public final class TraceEngine<T> extends HashEngine<T> {
  private static final long serialVersionUID = 1L;
  private static final String ERASED = "thresholdsErased";

  /** Gives a span another {@code tracestate}. */
  public interface Writer<T> extends BiFunction<T, String, T>, Serializable {}

  private final KeySelector<T, String> traceId;
  private final KeySelector<T, String> traceState;
  private final Writer<T> writer;

  /** The function that the writer calls. */
  private final Serializable usersWriter;

  private final Inclusion<T> inclusion;
  private final int digits;

  public TraceEngine(
      KeySelector<T, String> traceId,
      KeySelector<T, String> traceState,
      Writer<T> writer,
      Serializable usersWriter,
      Inclusion<T> inclusion,
      int digits) {
    super(traceId, traceState, usersWriter, inclusion);
    this.traceId = traceId;
    this.traceState = traceState;
    this.writer = writer;
    this.usersWriter = usersWriter;
    this.inclusion = inclusion;
    this.digits = digits;
  }

  public TraceEngine<T> withDigits(int changed) {
    return new TraceEngine<>(traceId, traceState, writer, usersWriter, inclusion, changed);
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.counter(ERASED);
  }

  @Override
  public @Nullable Sampled<T> offer(T span, @Nullable Sampled<T> earlier, SamplingMetrics metrics)
      throws Exception {
    TraceDecision decision =
        new TraceDecision(
            traceId.getKey(span), traceState.getKey(span), inclusion.probabilityOf(span), digits);
    metrics.offered(decision.probabilityHere());
    if (!decision.keeps()) {
      return null;
    }
    // Other samplers' decisions do not follow from the randomness, so no threshold may claim them.
    boolean alone =
        earlier == null
            || Sampled.flatten(decision.kept(earlier)).probability() == decision.probability();
    String state = alone ? decision.withThreshold() : null;
    if (state == null) {
      metrics.counter(ERASED).inc();
      metrics.warnOnce(
          "A span goes on without a threshold: its own was malformed or false, another sampler came"
              + " first, or there is no room. If it was malformed or false, estimates leave out the"
              + " sampling upstream. The metric sampling.thresholdsErased counts such spans.");
      state = decision.withoutThreshold();
    }
    return decision.kept(writer.apply(span, state));
  }
}
