package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.SimpleTimerService;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.util.function.ThrowingConsumer;

/**
 * An operator without a function. Flink has no public way to give one timers, or to tell it how a
 * checkpoint is taken.
 */
@Internal
public abstract class BareOperator<OUT> extends AbstractStreamOperator<OUT> {
  private static final long serialVersionUID = 1L;

  /** Whether, in the checkpoint at hand, every subtask has read all before the barrier. */
  protected transient boolean aligned;

  protected BareOperator() {}

  /** The timers of a keyed operator. The name is part of its state. */
  protected final TimerService timers(
      String name,
      ThrowingConsumer<Long, Exception> onWatermark,
      ThrowingConsumer<Long, Exception> onClock) {
    Triggerable<Object, VoidNamespace> target =
        new Triggerable<>() {
          @Override
          public void onEventTime(InternalTimer<Object, VoidNamespace> timer) throws Exception {
            onWatermark.accept(timer.getTimestamp());
          }

          @Override
          public void onProcessingTime(InternalTimer<Object, VoidNamespace> timer)
              throws Exception {
            onClock.accept(timer.getTimestamp());
          }
        };
    return new SimpleTimerService(
        getInternalTimerService(name, VoidNamespaceSerializer.INSTANCE, target));
  }

  /** Fires the timers that a watermark reaches, and does not pass it on. */
  protected final void fireTimers(Watermark mark) throws Exception {
    getTimeServiceManager().orElseThrow().advanceWatermark(mark);
  }

  @Override
  public final OperatorSnapshotFutures snapshotState(
      long id, long time, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    aligned = isAligned(options);
    return super.snapshotState(id, time, options, streams);
  }

  static boolean isAligned(CheckpointOptions options) {
    return options.needsAlignment() && !options.isTimeoutable();
  }
}
