package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.KeyFingerprint;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.internal.engine.ArrivalEngine;
import io.github.flinksampling.state.SampledTypeInfo;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine before the shuffle: the subtask's sampler stays on the heap, and is written to
 * operator state only at checkpoints. It is an operator, since the context of a process function
 * would cost more than the sampler.
 *
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public final class SubtaskHost<IN, T> extends AbstractStreamOperator<Sampled<T>>
    implements SamplingStage,
        ArrivalEngine.Host,
        OneInputStreamOperator<IN, Sampled<T>>,
        OutputTypeConfigurable<Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final ArrivalEngine<T> engine;
  private final SamplerInput<IN, T> input;
  private final SamplerOptions<? super T> options;
  private final OperatorSeed seed;

  /** Null unless the engine tells keys apart. */
  private final @Nullable KeySelector<IN, ?> keys;

  private transient SamplingMetrics sampling;
  private transient SubtaskState state;
  private transient ArrivalEngine<T>.Sampler sampler;

  // Of the record at hand.
  private transient long timestamp;
  private transient long key;

  public SubtaskHost(
      ArrivalEngine<T> engine, SamplerInput<IN, T> input, SamplerOptions<? super T> options) {
    this(engine, input, options, null);
  }

  public SubtaskHost(
      ArrivalEngine<T> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      @Nullable KeySelector<IN, ?> keys) {
    this.keys = keys;
    this.engine = engine;
    this.input = input;
    this.options = options;
    seed = new OperatorSeed(options.seed);
  }

  /** Chains this host to the operator that feeds the stream. */
  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> stream) {
    if (options.expiryMillis > 0) {
      Warnings.log(
          "withExpiry(..) has no effect before the shuffle, where memory is bounded anyway.");
    }
    // As process(..) would, so that a function that cannot be serialized is refused here.
    stream.getExecutionEnvironment().clean(this);
    SingleOutputStreamOperator<Sampled<T>> sampled =
        stream.transform("sampler", new SampledTypeInfo<>(input.recordType()), this);
    Chaining.behind(stream, sampled);
    return sampled;
  }

  @Override
  public void setOutputType(TypeInformation<Sampled<T>> type, ExecutionConfig config) {
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    super.initializeState(restored);
    sampling = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    engine.addMetrics(sampling);
    TaskInfo task = getRuntimeContext().getTaskInfo();
    state = new SubtaskState(restored.getOperatorStateStore(), task, engine.signature());
    sampler =
        engine.load(
            state.restoredSampler(spare -> engine.toPark(spare, sampling)),
            state.restoredBudget(),
            task.getNumberOfParallelSubtasks());
  }

  @Override
  public void snapshotState(StateSnapshotContext checkpoint) throws Exception {
    super.snapshotState(checkpoint);
    state.store(sampler.samplerWords(), sampler.rateWords());
  }

  @Override
  public void processElement(StreamRecord<IN> stamped) throws Exception {
    IN element = stamped.getValue();
    timestamp = stamped.getTimestamp();
    sampling.seen();
    if (keys != null) {
      key = KeyFingerprint.quickly(keys.getKey(element));
    }
    T record = input.recordOf(element);
    Sampled<T> selected;
    try {
      selected = sampler.offer(record, input.priorOf(element), input.keyDrawsOf(element), this);
    } catch (InvalidValueException e) {
      output.collect(sampling.invalid(e, options.invalidRecords), stamped.replace(record));
      return;
    }
    if (selected != null) {
      output.collect(stamped.replace(selected));
    }
  }

  @Override
  public long key() {
    return key;
  }

  @Override
  public long now() {
    return options.timesByClock(timestamp)
        ? getProcessingTimeService().getCurrentProcessingTime()
        : timestamp;
  }

  @Override
  public long newSeed(double prior) {
    return Seeds.ofSubtask(
        seed.resolve(getRuntimeContext()),
        state.lineage(),
        input.stageOf(prior, engine.signature()));
  }

  @Override
  public boolean startsLater(double prior, double probability) {
    return input.startsLater(prior, probability);
  }

  @Override
  public SamplingMetrics metrics() {
    return sampling;
  }
}
