package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.triggers.Trigger;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.streaming.runtime.operators.windowing.WindowOperator;
import org.apache.flink.streaming.runtime.operators.windowing.functions.InternalIterableProcessWindowFunction;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The operator behind {@code stream.window(windows).process(..)}. Only a subclass can say when a
 * record is late.
 */
@Internal
public abstract class ListWindowOperator<K, IN, OUT, W extends Window>
    extends WindowOperator<K, IN, Iterable<IN>, OUT, W> {
  private static final long serialVersionUID = 1L;

  /** Whether, in the checkpoint at hand, every subtask has read all before the barrier. */
  protected transient boolean aligned;

  protected ListWindowOperator(
      KeyedStream<IN, K> stream,
      WindowAssigner<? super IN, W> windows,
      ProcessWindowFunction<IN, OUT, K, W> function,
      Trigger<IN, W> trigger,
      @Nullable OutputTag<IN> lateInput) {
    super(
        windows,
        windows.getWindowSerializer(stream.getExecutionConfig()),
        stream.getKeySelector(),
        stream.getKeyType().createSerializer(stream.getExecutionConfig().getSerializerConfig()),
        new ListStateDescriptor<>(
            "window-contents",
            stream.getType().createSerializer(stream.getExecutionConfig().getSerializerConfig())),
        new InternalIterableProcessWindowFunction<>(function),
        trigger,
        0,
        lateInput);
  }

  protected final long timersWatermark() {
    return internalTimerService.currentWatermark();
  }

  @Override
  public final OperatorSnapshotFutures snapshotState(
      long id, long time, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    aligned = BareOperator.isAligned(options);
    return super.snapshotState(id, time, options, streams);
  }
}
