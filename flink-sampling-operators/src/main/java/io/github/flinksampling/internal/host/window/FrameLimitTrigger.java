package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.CorruptStateException;
import org.apache.flink.api.common.state.ReducingState;
import org.apache.flink.api.common.state.ReducingStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.windowing.triggers.Trigger;
import org.apache.flink.streaming.api.windowing.triggers.TriggerResult;
import org.apache.flink.streaming.api.windowing.windows.Window;

/**
 * Fires as another trigger does, and checks each record as it enters a window. A window function
 * sees nothing until the window fires, which is too late to bound what it holds.
 */
final class FrameLimitTrigger<I, W extends Window> extends Trigger<I, W> {
  private static final long serialVersionUID = 1L;

  private final ReducingStateDescriptor<Long> frameSize =
      new ReducingStateDescriptor<>("frame size", Long::sum, Types.LONG);
  private final Trigger<? super I, W> trigger;
  private final int maxFrame;
  private final SpatialWindowFunction<I, ?, ?, ?, W> function;

  FrameLimitTrigger(
      Trigger<? super I, W> trigger, int maxFrame, SpatialWindowFunction<I, ?, ?, ?, W> function) {
    this.trigger = trigger;
    this.maxFrame = maxFrame;
    this.function = function;
  }

  @Override
  public TriggerResult onElement(I record, long timestamp, W window, TriggerContext context)
      throws Exception {
    function.admit(record);
    ReducingState<Long> size = context.getPartitionedState(frameSize);
    size.add(1L);
    if (size.get() < 1) {
      throw new CorruptStateException("the size of a spatial window is " + size.get());
    }
    if (size.get() > maxFrame) {
      throw new IllegalStateException(
          "A spatial sampler holds every record of a window, and "
              + window
              + " of one key has passed the limit of "
              + maxFrame
              + ". Use shorter windows or more keys, thin the stream first and resample(..) it, or raise withMaxFrame(..).");
    }
    return followed(trigger.onElement(record, timestamp, window, context), context);
  }

  @Override
  public TriggerResult onProcessingTime(long time, W window, TriggerContext context)
      throws Exception {
    return followed(trigger.onProcessingTime(time, window, context), context);
  }

  @Override
  public TriggerResult onEventTime(long time, W window, TriggerContext context) throws Exception {
    return followed(trigger.onEventTime(time, window, context), context);
  }

  @Override
  public boolean canMerge() {
    return trigger.canMerge();
  }

  @Override
  public void onMerge(W window, OnMergeContext context) throws Exception {
    context.mergePartitionedState(frameSize);
    trigger.onMerge(window, context);
  }

  @Override
  public void clear(W window, TriggerContext context) throws Exception {
    context.getPartitionedState(frameSize).clear();
    trigger.clear(window, context);
  }

  private TriggerResult followed(TriggerResult result, TriggerContext context) {
    if (result.isPurge()) {
      context.getPartitionedState(frameSize).clear();
    }
    return result;
  }
}
