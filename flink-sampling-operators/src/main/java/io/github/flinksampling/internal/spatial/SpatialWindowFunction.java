package io.github.flinksampling.internal.spatial;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.KeyFingerprint;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.state.KeyStateSerializer;
import io.github.flinksampling.state.SampleTypeInfo;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.datastream.WindowedStream;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Draws from each of Flink's windows when it fires.
 *
 * @param <I> the type of the stream
 * @param <T> the type of the user's records
 * @param <K> the type of the keys
 * @param <W> the type of the windows
 */
@Internal
public final class SpatialWindowFunction<I, T, K, W extends Window>
    extends ProcessWindowFunction<I, Sample<T>, K, W> implements OutputTypeConfigurable<Sample<T>> {
  private static final long serialVersionUID = 1L;

  private final SpatialEngine<T> engine;
  private final SamplerInput<I, T> input;
  private final SamplerOptions<? super T> options;
  private final OperatorSeed seed;

  private transient SamplingMetrics metrics;
  private transient TypeSerializer<T> serializer;
  private transient long operatorSeed;

  public SpatialWindowFunction(
      SpatialEngine<T> engine, SamplerInput<I, T> input, SamplerOptions<? super T> options) {
    this.engine = engine;
    this.input = input;
    this.options = options;
    seed = new OperatorSeed(options.seed);
  }

  /** Adds the windows to a job. */
  public SingleOutputStreamOperator<Sample<T>> attachTo(
      KeyedStream<I, K> stream,
      WindowAssigner<? super I, W> windows,
      int maxFrame,
      @Nullable OutputTag<I> lateRecords) {
    WindowedStream<I, K, W> windowed = stream.window(windows);
    windowed.trigger(
        new FrameLimitTrigger<I, W>(windows.getDefaultTrigger(), maxFrame, this::admit));
    if (lateRecords != null) {
      windowed.sideOutputLateData(lateRecords);
    }
    return windowed.process(this, new SampleTypeInfo<>(input.recordType())).name("SpatialSampler");
  }

  @Override
  public void setOutputType(TypeInformation<Sample<T>> type, ExecutionConfig config) {
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void open(OpenContext context) {
    metrics = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    serializer = getRuntimeContext().createSerializer(input.recordType());
    operatorSeed = seed.resolve(getRuntimeContext());
    // Stays empty. Its signature makes a restore from or into another method fail.
    getRuntimeContext().getState(KeyStateSerializer.descriptor("spatial window"));
  }

  /** Fails on a bad record that has nowhere to go as it arrives, before a checkpoint holds it. */
  private void admit(I element) {
    if (options.invalidRecords == null) {
      try {
        engine.check(input.recordOf(element));
      } catch (InvalidValueException e) {
        metrics.invalid(e, options.invalidRecords);
      }
    }
  }

  @Override
  public void process(K key, Context context, Iterable<I> inputs, Collector<Sample<T>> out) {
    List<Sampled<T>> frame = validRecords(inputs, context);
    Sample<Sampled<T>> drawn = engine.draw(frame, seedOf(key, context.window(), frame));
    List<Sampled<T>> selected = new ArrayList<>(drawn.size());
    for (Sampled<Sampled<T>> twice : drawn) {
      Sampled<T> record = Sampled.flatten(twice);
      selected.add(Sampled.of(detached(record.value()), record.probability()));
    }
    Sample<T> sample = Sample.of(selected, drawn.count(), drawn.totalWeight());
    metrics.emitted(sample);
    out.collect(sample);
  }

  private List<Sampled<T>> validRecords(Iterable<I> inputs, Context context) {
    List<Sampled<T>> valid = new ArrayList<>();
    double totalWeight = 0;
    for (I element : inputs) {
      metrics.seen();
      Sampled<T> record = Sampled.of(input.recordOf(element), input.priorOf(element));
      try {
        totalWeight = Checks.totalWeight(totalWeight, engine.check(record.value()));
        valid.add(record);
      } catch (InvalidValueException e) {
        context.output(metrics.invalid(e, options.invalidRecords), detached(record.value()));
      }
    }
    return valid;
  }

  private long seedOf(K key, W window, List<Sampled<T>> frame) {
    long stage = Seeds.stageOf(frame.isEmpty() ? 1 : frame.get(0).probability());
    return Seeds.ofSpatialWindow(
        operatorSeed, KeyFingerprint.of(key), window.maxTimestamp(), stage);
  }

  /** Overlapping windows on the heap share one object, which the next operator may change. */
  private T detached(T record) {
    return getRuntimeContext().isObjectReuseEnabled() ? serializer.copy(record) : record;
  }
}
