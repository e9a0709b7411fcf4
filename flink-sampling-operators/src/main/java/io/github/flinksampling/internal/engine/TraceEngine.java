package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.TraceDecision;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.SamplingMetrics;
import java.io.Serializable;
import java.util.function.BiFunction;
import org.apache.flink.api.java.functions.KeySelector;
import org.jspecify.annotations.Nullable;

/**
 * Samples spans by OpenTelemetry's threshold, and writes the new one into those that it keeps.
 *
 * @param <T> the type of the spans
 */
@Internal
public final class TraceEngine<T> implements HashEngine<T> {
  private static final long serialVersionUID = 1L;

  /**
   * Gives a span another {@code tracestate}.
   *
   * @param <T> the type of the spans
   */
  public interface Writer<T> extends BiFunction<T, String, T>, Serializable {}

  private final KeySelector<T, String> traceId;
  private final KeySelector<T, String> traceState;
  private final Writer<T> writer;
  private final Inclusion<T> inclusion;
  private final int digits;

  public TraceEngine(
      KeySelector<T, String> traceId,
      KeySelector<T, String> traceState,
      Writer<T> writer,
      Inclusion<T> inclusion,
      int digits) {
    this.traceId = traceId;
    this.traceState = traceState;
    this.writer = writer;
    this.inclusion = inclusion;
    this.digits = digits;
  }

  public TraceEngine<T> withDigits(int changed) {
    return new TraceEngine<>(traceId, traceState, writer, inclusion, changed);
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.reportErasedThresholds();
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
      metrics.erasedThreshold();
      state = decision.withoutThreshold();
    }
    return decision.kept(writer.apply(span, state));
  }
}
