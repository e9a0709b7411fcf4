package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.compat.Chaining.SamplingStage;
import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.compat.ProcessOperator;
import io.github.flinksampling.internal.runtime.Engine;
import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.runtime.KeyGenerations;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.cache.KeyCache;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Runs an engine for each key, as a process function: its state and its expiry. */
@Internal
public abstract class KeyedHost<K, IN, T, OUT> extends KeyedProcessFunction<K, IN, OUT>
    implements SamplingStage, CheckpointedFunction, OutputTypeConfigurable<OUT> {
  private static final long serialVersionUID = 1L;

  final SamplerRuntime<IN, T> runtime;

  transient KeyCache cache;
  transient ValueState<KeyState> keyState;
  private transient KeyGenerations generations;
  private transient boolean expiredAtTheEnd;

  /** Null in a plain process function. */
  @Nullable ProcessOperator<K, IN, OUT> operator;

  /** The call of Flink's that is being served. */
  private transient Context context;

  KeyedHost(Engine engine, SamplerRuntime<IN, T> runtime) {
    this.runtime = runtime.serving(engine);
  }

  /**
   * Samples one record and updates the key's state, which the caller stores. Must throw any {@link
   * InvalidValueException} before it changes what it has not stored itself.
   */
  abstract void sample(T record, double prior, KeyDraws draws, KeyState state, Collector<OUT> out)
      throws IOException;

  /** One of the key's timers has fired. If the key is {@code ending}, nothing may stay pending. */
  void onKeyTimer(KeyState state, long time, boolean byClock, boolean ending, Collector<OUT> out) {}

  /** The key has expired: clears any further state. */
  void forgetKey(KeyState state) {}

  public abstract TypeInformation<OUT> resultType();

  ProcessOperator<K, IN, OUT> newOperator() {
    return new ProcessOperator<>(this);
  }

  /** Adds this host to a job, as an operator of its own. */
  public final SingleOutputStreamOperator<OUT> attachTo(KeyedStream<IN, K> stream, String name) {
    stream.getExecutionEnvironment().clean(runtime);
    operator = newOperator();
    return stream.transform(name, resultType(), operator);
  }

  @Override
  public final void setOutputType(TypeInformation<OUT> type, ExecutionConfig config) {
    runtime.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    runtime.start(getRuntimeContext(), true);
    cache = runtime.keyedState(restored, operator == null ? null : KeyedBackend.of(operator));
    keyState = cache.keyState();
    generations = runtime.generations(restored);
  }

  @Override
  public final void open(OpenContext unused) throws Exception {
    runtime.open();
  }

  @Override
  public void snapshotState(FunctionSnapshotContext checkpoint) throws Exception {
    runtime.snapshot(EventTimeProgress.Certainty.LOWER_BOUND);
  }

  @Override
  public final void close() throws Exception {
    runtime.close();
  }

  @Initializer
  @Override
  public final void processElement(IN element, Context call, Collector<OUT> out)
      throws IOException {
    context = call;
    if (expiredAtTheEnd && timers().currentWatermark() != Long.MAX_VALUE) {
      // Only in BATCH mode does the watermark go back, and there the clock must not move seeds.
      generations.reset();
      expiredAtTheEnd = false;
    }
    runtime.metrics.seen(1);
    SamplerInput<IN, T> input = runtime.input;
    T record = input.recordOf(element);
    KeyState stored = keyState.value();
    KeyState state = stored == null ? new KeyState() : stored;
    try {
      sample(record, input.priorOf(element), input.keyDrawsOf(element), state, out);
    } catch (InvalidValueException e) {
      // Not a later operator's: Flink wraps what those throw.
      call.output(runtime.invalid(e), record);
      return;
    }
    if (runtime.options.expiryMillis > 0) {
      KeyTimers.postponeExpiry(state, runtime.options.expiryMillis, timers());
    }
    keyState.update(state);
  }

  @Override
  public final void onTimer(long time, OnTimerContext call, Collector<OUT> out) throws IOException {
    context = call;
    KeyState state = keyState.value();
    boolean byClock = call.timeDomain() == TimeDomain.PROCESSING_TIME;
    if (state == null || !KeyTimers.fired(state, byClock, time)) {
      return;
    }
    boolean inputEnded = timers().currentWatermark() == Long.MAX_VALUE;
    // BATCH mode fires every timer after a key's last record, whether or not its time has come.
    boolean early = inputEnded && time > timers().currentProcessingTime();
    long expiresAt = byClock && !early ? state.expiresAt(runtime.options.expiryMillis) : Times.NONE;
    boolean expired = expiresAt != Times.NONE && expiresAt <= time;
    onKeyTimer(state, time, byClock, inputEnded || expired, out);
    if (expired) {
      KeyTimers.cancel(state, timers());
      keyState.clear();
      forgetKey(state);
      generations.next();
      expiredAtTheEnd = inputEnded;
    } else {
      KeyTimers.fireByClock(state, expiresAt, timers());
      keyState.update(state);
    }
  }

  /** The seed of a key that has no state. */
  public final long newSeed(double prior) {
    return runtime.seeds.ofKey(context.getCurrentKey(), prior);
  }

  public final SamplerRuntime<IN, T> runtime() {
    return runtime;
  }

  final long timestamp() {
    return Times.of(context.timestamp());
  }

  final TimerService timers() {
    return context.timerService();
  }
}
