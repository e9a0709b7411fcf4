package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.internal.compat.Chaining;
import io.github.flinksampling.internal.compat.Chaining.SamplingStage;
import io.github.flinksampling.internal.compat.ListWindowOperator;
import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Flink's window operator, with a watermark that survives a restore and does not end the input. */
final class SpatialWindowOperator<K, I, T, OUT, W extends Window>
    extends ListWindowOperator<K, I, OUT, W> implements SamplingStage, BoundedOneInput {
  private static final long serialVersionUID = 1L;

  private final SpatialWindowFunction<I, T, OUT, K, W> function;
  private final boolean behindShuffle;
  private transient EventTimeProgress progress;

  SpatialWindowOperator(
      KeyedStream<I, K> stream,
      WindowAssigner<? super I, W> windows,
      SpatialWindowFunction<I, T, OUT, K, W> function,
      int maxFrame,
      @Nullable OutputTag<I> lateInput) {
    super(
        stream,
        windows,
        function,
        new FrameLimitTrigger<I, W>(windows.getDefaultTrigger(), maxFrame, function),
        lateInput);
    this.function = function;
    behindShuffle = Chaining.isShuffled(stream);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    function.runtime.start(getRuntimeContext(), true);
    progress = function.runtime.progress(context);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    function.runtime.snapshot(EventTimeProgress.Certainty.inOperator(behindShuffle, aligned));
  }

  @Override
  public void processElement(StreamRecord<I> element) throws Exception {
    progress.noteWindow();
    super.processElement(element);
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (!progress.waitsForTheEnd(mark.getTimestamp(), windowAssigner.isEventTime())) {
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
    return windowAssigner.isEventTime()
        && window.maxTimestamp() <= progress.lateUntil(timersWatermark());
  }

  /** Flink asks this once for a record that no window has taken. */
  @Override
  protected boolean isElementLate(StreamRecord<I> element) {
    boolean late =
        windowAssigner.isEventTime()
            && element.getTimestamp() <= progress.lateUntil(timersWatermark());
    if (late) {
      SamplerRuntime<I, T> runtime = function.runtime;
      runtime.metrics.seen(1);
      OutputTag<? super T> tag = runtime.late(1, lateDataOutputTag != null);
      if (tag != null) {
        T record = runtime.copier().detached(runtime.input.recordOf(element.getValue()));
        output.collect(tag, new StreamRecord<>(record, element.getTimestamp()));
      }
    }
    return late;
  }
}
