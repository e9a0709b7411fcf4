package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.internal.engine.ArrivalEngine;
import io.github.flinksampling.state.SampledTypeInfo;
import io.github.flinksampling.state.Times;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.util.Collector;

/**
 * Runs an engine before the shuffle: one sampler per subtask, which stays on the heap and is
 * written to operator state only at checkpoints.
 *
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public final class SubtaskHost<IN, T> extends ProcessFunction<IN, Sampled<T>>
    implements SamplingStage,
        ArrivalEngine.Host,
        CheckpointedFunction,
        OutputTypeConfigurable<Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final ArrivalEngine<T> engine;
  private final SamplerInput<IN, T> input;
  private final SamplerOptions<? super T> options;
  private final OperatorSeed seed;

  private transient SamplingMetrics metrics;
  private transient SubtaskState state;
  private transient ArrivalEngine<T>.Sampler sampler;

  /** The call of Flink's that is being served. */
  private transient Context context;

  public SubtaskHost(
      ArrivalEngine<T> engine, SamplerInput<IN, T> input, SamplerOptions<? super T> options) {
    this.engine = engine;
    this.input = input;
    this.options = options;
    seed = new OperatorSeed(options.seed);
  }

  /** Chains this host to the operator that feeds the stream. */
  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> stream) {
    if (options.expiryMillis > 0) {
      Warnings.log("withExpiry(..) has no effect before the shuffle, where a sampler has no keys.");
    }
    SingleOutputStreamOperator<Sampled<T>> sampled =
        stream.process(this, new SampledTypeInfo<>(input.recordType()));
    Chaining.behind(stream, sampled);
    return sampled;
  }

  @Override
  public void setOutputType(TypeInformation<Sampled<T>> type, ExecutionConfig config) {
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    metrics = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    engine.addMetrics(metrics);
    TaskInfo task = getRuntimeContext().getTaskInfo();
    state = new SubtaskState(restored.getOperatorStateStore(), task, engine.signature());
    sampler =
        engine.load(
            state.restoredSampler(), state.restoredBudget(), task.getNumberOfParallelSubtasks());
  }

  @Override
  public void snapshotState(FunctionSnapshotContext checkpoint) throws Exception {
    state.store(sampler.samplerWords(), sampler.rateWords());
  }

  @Initializer
  @Override
  public void processElement(IN element, Context call, Collector<Sampled<T>> out) {
    context = call;
    metrics.seen();
    T record = input.recordOf(element);
    Sampled<T> selected;
    try {
      selected = sampler.offer(record, input.priorOf(element), input.keyDrawsOf(element), this);
    } catch (InvalidValueException e) {
      call.output(metrics.invalid(e, options.invalidRecords), record);
      return;
    }
    if (selected != null) {
      out.collect(selected);
    }
  }

  @Override
  public long now() {
    long timestamp = Times.of(context.timestamp());
    return options.timesByClock(timestamp)
        ? context.timerService().currentProcessingTime()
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
    return metrics;
  }
}
