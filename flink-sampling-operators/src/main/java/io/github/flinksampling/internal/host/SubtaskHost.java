package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.engine.SubtaskEngine;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SubtaskState;
import io.github.flinksampling.internal.types.ResultTypes;
import java.util.function.LongSupplier;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine before the shuffle: the subtask's sampler stays on the heap, and is written to
 * operator state only at checkpoints. It is an operator, since the context of a process function
 * would cost more than the sampler.
 */
@Internal
public class SubtaskHost<IN, T> extends OperatorHost<IN, T, Sampled<T>>
    implements SubtaskEngine.Host, OneInputStreamOperator<IN, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final SubtaskEngine<T> engine;

  /** Null unless the engine tells keys apart. */
  private final @Nullable KeySelector<IN, ?> keys;

  private transient SubtaskState state;
  transient SubtaskEngine.Subtask<T> sampler;
  private transient LongSupplier processingTime;

  // Of the record at hand.
  private transient long timestamp;
  private transient long key;

  public SubtaskHost(
      SubtaskEngine<T> engine, SamplerRuntime<IN, T> runtime, @Nullable KeySelector<IN, ?> keys) {
    super(engine, runtime);
    this.engine = engine;
    this.keys = keys == null ? null : runtime.opening(keys, "key");
  }

  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> stream, String name) {
    if (runtime.options.expiryMillis > 0) {
      Warnings.log(
          "withExpiry(..) has no effect before the shuffle, where memory is bounded anyway.");
    }
    return chain(stream, name, ResultTypes.sampled(runtime.input.recordType), this);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    super.initializeState(restored);
    processingTime = () -> getProcessingTimeService().getCurrentProcessingTime();
    state = new SubtaskState(restored.getOperatorStateStore(), runtime.task, engine.signature);
    sampler =
        engine.load(
            state.takeSampler(spare -> engine.toPark(spare, runtime.metrics)),
            state.takeBudget(),
            runtime.task.getNumberOfParallelSubtasks());
  }

  @Override
  public void snapshotState(StateSnapshotContext checkpoint) throws Exception {
    state.store(sampler.samplerWords(), sampler.rateWords());
  }

  @Override
  public void processElement(StreamRecord<IN> stamped) throws Exception {
    SamplerInput<IN, T> input = runtime.input;
    IN element = stamped.getValue();
    timestamp = stamped.getTimestamp();
    runtime.metrics.seen(1);
    if (keys != null) {
      key = KeyFingerprint.quickly(keys.getKey(element));
    }
    T record = input.recordOf(element);
    Sampled<T> selected;
    try {
      selected = sampler.offer(record, input.priorOf(element), input.keyDrawsOf(element), this);
    } catch (InvalidValueException e) {
      output.collect(runtime.invalid(e), stamped.replace(record));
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
  public long orderInTime() {
    return timestamp;
  }

  @Override
  public long now() {
    return runtime.clock.runningTime(timestamp, true, processingTime);
  }

  @Override
  public long newSeed(double prior) {
    return runtime.seeds.ofSubtask(state.lineage(), prior);
  }
}
