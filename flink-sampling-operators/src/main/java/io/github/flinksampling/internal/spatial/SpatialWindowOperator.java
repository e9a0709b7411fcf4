package io.github.flinksampling.internal.spatial;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.host.EventTimeProgress;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.streaming.runtime.operators.windowing.WindowOperator;
import org.apache.flink.streaming.runtime.operators.windowing.functions.InternalIterableProcessWindowFunction;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Flink's window operator, with a watermark that survives a restore and does not end the input. */
final class SpatialWindowOperator<K, I, OUT, W extends Window>
    extends WindowOperator<K, I, Iterable<I>, OUT, W> implements SamplingStage, BoundedOneInput {
  private static final long serialVersionUID = 1L;

  private final SpatialWindowFunction<I, ?, OUT, K, W> function;
  private final boolean behindShuffle;
  private transient EventTimeProgress progress;
  private transient boolean mayHaveWindows;

  /** The state is that of {@code stream.window(windows).process(..)}. */
  SpatialWindowOperator(
      KeyedStream<I, K> stream,
      WindowAssigner<? super I, W> windows,
      SpatialWindowFunction<I, ?, OUT, K, W> function,
      int maxFrame,
      @Nullable OutputTag<I> lateInput) {
    super(
        windows,
        windows.getWindowSerializer(stream.getExecutionConfig()),
        stream.getKeySelector(),
        stream.getKeyType().createSerializer(stream.getExecutionConfig().getSerializerConfig()),
        new ListStateDescriptor<>(
            "window-contents",
            stream.getType().createSerializer(stream.getExecutionConfig().getSerializerConfig())),
        new InternalIterableProcessWindowFunction<>(function),
        new FrameLimitTrigger<I, W>(windows.getDefaultTrigger(), maxFrame, function::admit),
        0,
        lateInput);
    this.function = function;
    behindShuffle = Chaining.isShuffled(stream);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    progress = new EventTimeProgress(context, getRuntimeContext().getTaskInfo(), behindShuffle);
    mayHaveWindows = context.isRestored();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    progress.snapshot(true);
  }

  @Override
  public void processElement(StreamRecord<I> element) throws Exception {
    mayHaveWindows = true;
    super.processElement(element);
  }

  /** As in the sliding windows, the final watermark waits unless it closes event-time windows. */
  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (mark.getTimestamp() != Long.MAX_VALUE || (windowAssigner.isEventTime() && mayHaveWindows)) {
      super.processWatermark(mark);
      progress.advance(mark.getTimestamp(), 0);
    }
  }

  @Override
  public void endInput() throws Exception {
    super.processWatermark(Watermark.MAX_WATERMARK);
  }

  @Override
  protected boolean isWindowLate(W window) {
    return windowAssigner.isEventTime() && window.maxTimestamp() <= lateUntil();
  }

  /** Flink asks this once for a record that no window has taken. */
  @Override
  protected boolean isElementLate(StreamRecord<I> element) {
    boolean late = windowAssigner.isEventTime() && element.getTimestamp() <= lateUntil();
    if (late) {
      function.divertLate(element, output, lateDataOutputTag != null);
    }
    return late;
  }

  private long lateUntil() {
    return progress.lateUntil(internalTimerService.currentWatermark());
  }
}
