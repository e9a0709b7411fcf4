package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.util.Collector;
import org.apache.flink.util.function.ThrowingConsumer;

/**
 * The operator behind {@code process(..)}, so that {@code applyTo} has the same state and chaining.
 */
@Internal
public class ProcessOperator<K, IN, OUT> extends KeyedProcessOperator<K, IN, OUT> {
  private static final long serialVersionUID = 1L;

  public ProcessOperator(KeyedProcessFunction<K, IN, OUT> function) {
    super(function);
  }

  /** Fires the timers that a watermark reaches, and does not pass it on. */
  protected final void fireTimers(Watermark mark) throws Exception {
    getTimeServiceManager().orElseThrow().advanceWatermark(mark);
  }

  /** Makes each key that has an event-time timer the current one. */
  protected final void forEachWaitingKey(ThrowingConsumer<Collector<OUT>, Exception> action)
      throws Exception {
    Collector<OUT> out = new TimestampedCollector<>(output);
    getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this)
        .forEachEventTimeTimer((namespace, time) -> action.accept(out));
  }
}
