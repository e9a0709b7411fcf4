package io.github.flinksampling.operators;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.internal.compat.Callers;
import io.github.flinksampling.internal.compat.Chaining.SamplingStage;
import io.github.flinksampling.internal.compat.OperatorSeed;
import io.github.flinksampling.internal.host.KeyedHost;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.types.RecordTypes;
import io.github.flinksampling.internal.types.ResultTypes;
import java.io.IOException;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * What the keyed samplers share: their options, and being a process function. All work at run time
 * is passed on to a {@link KeyedHost}.
 *
 * <p>In {@code new IdsSampler<>(..).withSeed(7)} Java infers the diamond without looking at the
 * stream. Each {@code with} method is therefore generic, and learns the record class anew from an
 * empty varargs array.
 */
abstract class SamplerFunction<K, T, OUT> extends KeyedProcessFunction<K, T, OUT>
    implements ResultTypeQueryable<OUT>,
        OutputTypeConfigurable<OUT>,
        CheckpointedFunction,
        SamplingStage,
        Cloneable {
  private static final long serialVersionUID = 1L;

  private SamplerOptions<? super T> options = new SamplerOptions<>();
  private OperatorSeed seed = new OperatorSeed(null);
  private Class<?> recordClass;
  private @Nullable TypeInformation<T> declaredType;
  private transient KeyedHost<K, T, T, OUT> host;

  /** Keeps the types registered while the job is built, even if {@code returns(..)} replaces it. */
  @SuppressWarnings("UnusedVariable")
  private transient @Nullable TypeInformation<OUT> producedType;

  SamplerFunction(T[] reified) {
    recordClass = RecordTypes.narrow(Object.class, reified);
  }

  /** The host behind {@code stream.process(this)}. */
  abstract KeyedHost<K, T, T, OUT> newHost(SamplerRuntime<T, T> runtime);

  /** Tells Flink the type of the results. */
  @Override
  public final TypeInformation<OUT> getProducedType() {
    TypeInformation<OUT> type = ResultTypes.register(recordType(), newHost().resultType());
    producedType = type;
    if (declaredType == null) {
      RecordTypes.warnIfGeneric(recordClass);
    }
    return type;
  }

  /** Flink calls this with the type of the results while it builds the job. */
  @Override
  public final void setOutputType(TypeInformation<OUT> type, ExecutionConfig config) {
    TypeInformation<T> declared = RecordTypes.inside(type);
    if (declared != null) {
      declaredType = declared;
    }
    producedType = null;
    Callers.refuseAsyncState();
    seed.joinJob(config);
  }

  /** Flink calls this to start or restore the sampler. */
  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    host = newHost();
    host.setRuntimeContext(getRuntimeContext());
    host.initializeState(context);
  }

  /** Flink calls this before the first record. It opens the functions that are rich. */
  @Override
  public void open(OpenContext context) throws Exception {
    host.open(context);
  }

  /** Flink calls this last. It closes the functions that are rich. */
  @Override
  public void close() throws Exception {
    if (host != null) {
      host.close();
    }
  }

  /** Flink calls this at each checkpoint. */
  @Override
  public final void snapshotState(FunctionSnapshotContext context) throws Exception {
    host.snapshotState(context);
  }

  /** Flink calls this for each record. */
  @Override
  public final void processElement(T record, Context context, Collector<OUT> out)
      throws IOException {
    host.processElement(record, context, out);
  }

  /** Flink calls this when one of the sampler's timers fires. */
  @Override
  public final void onTimer(long time, OnTimerContext context, Collector<OUT> out)
      throws IOException {
    host.onTimer(time, context, out);
  }

  final SamplerOptions<? super T> options() {
    return options;
  }

  /**
   * A copy with other options, for another key type and a narrower record type. F is the caller's
   * own class; a clone keeps it without a copy constructor in every named sampler.
   */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Records are only consumed.
  final <U, F extends SamplerFunction<?, U, ?>> F with(
      SamplerOptions<? super U> changed, U[] reified) {
    SamplerFunction<?, U, ?> copy;
    try {
      copy = (SamplerFunction<?, U, ?>) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
    copy.options = changed;
    copy.seed = new OperatorSeed(changed.seed);
    copy.recordClass = RecordTypes.narrow(recordClass, reified);
    copy.declaredType = null;
    return (F) copy;
  }

  /** The runtime of one more operator with these options. */
  final <IN, U extends T> SamplerRuntime<IN, U> runtime(SamplerInput<IN, U> input) {
    return new SamplerRuntime<>(input, options);
  }

  final String name() {
    return getClass().getSimpleName();
  }

  private KeyedHost<K, T, T, OUT> newHost() {
    return newHost(new SamplerRuntime<>(SamplerInput.firstStage(recordType()), options, seed));
  }

  private TypeInformation<T> recordType() {
    return declaredType == null ? RecordTypes.ofClass(recordClass) : declaredType;
  }
}
