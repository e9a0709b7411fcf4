package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.engine.SpatialEngine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.Times;
import io.github.flinksampling.state.KeyStateSerializer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Draws from each of Flink's windows when it fires. */
@Internal
public final class SpatialWindowFunction<I, T, OUT, K, W extends Window>
    extends ProcessWindowFunction<I, OUT, K, W> implements OutputTypeConfigurable<OUT> {
  private static final long serialVersionUID = 1L;

  final SamplerRuntime<I, T> runtime;

  private final SpatialEngine<T> engine;
  private final Result<K, T, OUT> result;

  /** Makes what is emitted for a window. */
  public interface Result<K, T, OUT> extends Serializable {
    OUT of(K key, long start, long end, Sample<T> sample);
  }

  public SpatialWindowFunction(
      SpatialEngine<T> engine, SamplerRuntime<I, T> runtime, Result<K, T, OUT> result) {
    this.engine = engine;
    this.runtime = runtime.serving(engine);
    this.result = result;
  }

  /** Adds the windows to a job. The tag takes late input as it came, beside that of the options. */
  public SingleOutputStreamOperator<OUT> attachTo(
      KeyedStream<I, K> stream,
      WindowAssigner<? super I, W> windows,
      int maxFrame,
      @Nullable OutputTag<I> lateInput,
      TypeInformation<OUT> type) {
    if (!windows.isEventTime() && (lateInput != null || runtime.options.lateRecords != null)) {
      Warnings.log(
          "The side output for late records stays empty: only event-time windows have any.");
    }
    return stream.transform(
        "SpatialSampler",
        type,
        new SpatialWindowOperator<>(stream, windows, this, maxFrame, lateInput));
  }

  @Override
  public void setOutputType(TypeInformation<OUT> type, ExecutionConfig config) {
    runtime.joinJob(config);
  }

  @Override
  public void open(OpenContext context) throws Exception {
    runtime.metrics.counter(SamplingMetrics.LATE);
    // Stays empty. Its signature makes a restore from or into another method fail.
    getRuntimeContext().getState(KeyStateSerializer.descriptor(engine.signature));
    runtime.open();
  }

  @Override
  public void close() throws Exception {
    runtime.close();
  }

  /** Fails on a bad record that has nowhere to go as it arrives, before a checkpoint holds it. */
  void admit(I element) {
    if (runtime.options.invalidRecords == null) {
      try {
        engine.check(runtime.input.recordOf(element));
      } catch (InvalidValueException e) {
        runtime.invalid(e);
      }
    }
  }

  @Override
  public void process(K key, Context context, Iterable<I> inputs, Collector<OUT> out) {
    W window = context.window();
    List<Sampled<T>> frame = validRecords(inputs, context);
    DoubleStream priors = frame.stream().mapToDouble(Sampled::probability);
    Sample<Sampled<T>> drawn =
        engine.draw(frame, runtime.seeds.ofSpatialWindow(key, window.maxTimestamp(), priors));
    // Overlapping windows on the heap share one object, which the next operator may change.
    List<Sampled<T>> selected = new ArrayList<>(drawn.size());
    for (Sampled<Sampled<T>> twice : drawn) {
      Sampled<T> record = Sampled.flatten(twice);
      selected.add(record.withValue(runtime.copier().detached(record.value())));
    }
    Sample<T> sample =
        Sample.of(selected, drawn.count(), drawn.totalWeight(), runtime.input.laterStage);
    runtime.metrics.emitted(sample);
    long start = window instanceof TimeWindow ? ((TimeWindow) window).getStart() : Long.MIN_VALUE;
    out.collect(result.of(key, start, Times.plus(window.maxTimestamp(), 1), sample));
  }

  private List<Sampled<T>> validRecords(Iterable<I> inputs, Context context) {
    List<Sampled<T>> valid = new ArrayList<>();
    double totalWeight = 0;
    for (I element : inputs) {
      runtime.metrics.seen(1);
      Sampled<T> record = runtime.input.sampledOf(element);
      try {
        totalWeight = Checks.totalWeight(totalWeight, engine.check(record.value()));
        valid.add(record);
      } catch (InvalidValueException e) {
        context.output(runtime.invalid(e), runtime.copier().detached(record.value()));
      }
    }
    return valid;
  }
}
