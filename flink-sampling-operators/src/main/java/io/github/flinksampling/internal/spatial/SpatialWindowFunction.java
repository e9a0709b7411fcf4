package io.github.flinksampling.internal.spatial;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.state.KeyStateSerializer;
import io.github.flinksampling.state.Times;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Draws from each of Flink's windows when it fires.
 *
 * @param <I> the type of the stream
 * @param <T> the type of the user's records
 * @param <OUT> the type of the results
 * @param <K> the type of the keys
 * @param <W> the type of the windows
 */
@Internal
public final class SpatialWindowFunction<I, T, OUT, K, W extends Window>
    extends ProcessWindowFunction<I, OUT, K, W> implements OutputTypeConfigurable<OUT> {
  private static final long serialVersionUID = 1L;
  private static final String SIGNATURE = "spatial window";

  private final SpatialEngine<T> engine;
  private final SamplerInput<I, T> input;
  private final SamplerOptions<? super T> options;
  private final Result<K, T, OUT> result;
  private final OperatorSeed seed;

  private transient SamplingMetrics metrics;
  private transient TypeSerializer<T> serializer;
  private transient long operatorSeed;

  /**
   * Makes what is emitted for a window.
   *
   * @param <K> the type of the keys
   * @param <T> the type of the user's records
   * @param <OUT> the type of the results
   */
  public interface Result<K, T, OUT> extends Serializable {
    OUT of(K key, long start, long end, Sample<T> sample);
  }

  public SpatialWindowFunction(
      SpatialEngine<T> engine,
      SamplerInput<I, T> input,
      SamplerOptions<? super T> options,
      Result<K, T, OUT> result) {
    this.result = result;
    this.engine = engine;
    this.input = input;
    this.options = options;
    seed = new OperatorSeed(options.seed);
  }

  /** Adds the windows to a job. The tag takes late input as it came, beside that of the options. */
  public SingleOutputStreamOperator<OUT> attachTo(
      KeyedStream<I, K> stream,
      WindowAssigner<? super I, W> windows,
      int maxFrame,
      @Nullable OutputTag<I> lateInput,
      TypeInformation<OUT> type) {
    if (!windows.isEventTime() && (lateInput != null || options.lateRecords != null)) {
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
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void open(OpenContext context) {
    metrics = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    metrics.reportLateRecords();
    serializer = getRuntimeContext().createSerializer(input.recordType());
    operatorSeed = seed.resolve(getRuntimeContext());
    // Stays empty. Its signature makes a restore from or into another method fail.
    getRuntimeContext().getState(KeyStateSerializer.descriptor(SIGNATURE));
  }

  /** Fails on a bad record that has nowhere to go as it arrives, before a checkpoint holds it. */
  void admit(I element) {
    if (options.invalidRecords == null) {
      try {
        engine.check(input.recordOf(element));
      } catch (InvalidValueException e) {
        metrics.invalid(e, options.invalidRecords);
      }
    }
  }

  void divertLate(StreamRecord<I> element, Output<?> output, boolean keptElsewhere) {
    metrics.seen();
    metrics.late(1, keptElsewhere || options.lateRecords != null);
    if (options.lateRecords != null) {
      T record = detached(input.recordOf(element.getValue()));
      output.collect(options.lateRecords, new StreamRecord<>(record, element.getTimestamp()));
    }
  }

  @Override
  public void process(K key, Context context, Iterable<I> inputs, Collector<OUT> out) {
    List<Sampled<T>> frame = validRecords(inputs, context);
    Sample<Sampled<T>> drawn = engine.draw(frame, seedOf(key, context.window(), frame));
    List<Sampled<T>> selected = new ArrayList<>(drawn.size());
    for (Sampled<Sampled<T>> twice : drawn) {
      Sampled<T> record = Sampled.flatten(twice);
      selected.add(record.withValue(detached(record.value())));
    }
    Sample<T> sample =
        Sample.of(selected, drawn.count(), drawn.totalWeight(), input.isLaterStage());
    metrics.emitted(sample);
    W window = context.window();
    long start = window instanceof TimeWindow ? ((TimeWindow) window).getStart() : Long.MIN_VALUE;
    out.collect(result.of(key, start, Times.plus(window.maxTimestamp(), 1), sample));
  }

  private List<Sampled<T>> validRecords(Iterable<I> inputs, Context context) {
    List<Sampled<T>> valid = new ArrayList<>();
    double totalWeight = 0;
    for (I element : inputs) {
      metrics.seen();
      Sampled<T> record =
          Sampled.of(input.recordOf(element), input.priorOf(element), input.keyDrawsOf(element));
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
    double prior =
        frame.stream()
            .mapToDouble(Sampled::probability)
            .filter(p -> p < 1 || !input.mayFollowAnotherJob())
            .findFirst()
            .orElse(1);
    long stage = input.stageOf(prior, SIGNATURE);
    return Seeds.ofSpatialWindow(
        operatorSeed, seed.fingerprintOf(key), window.maxTimestamp(), stage);
  }

  /** Overlapping windows on the heap share one object, which the next operator may change. */
  private T detached(T record) {
    return getRuntimeContext().isObjectReuseEnabled() ? serializer.copy(record) : record;
  }
}
