package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.Callers;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.cache.KeyCache;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;
import java.io.IOException;
import org.apache.flink.api.common.ExecutionConfig;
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

/**
 * Runs an engine for each key, as a process function: key state, seeds, bad values and expiry.
 *
 * @param <K> the type of the keys
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 * @param <OUT> the type of the results
 */
@Internal
public abstract class KeyedHost<K, IN, T, OUT> extends KeyedProcessFunction<K, IN, OUT>
    implements SamplingStage, CheckpointedFunction, OutputTypeConfigurable<OUT> {
  private static final long serialVersionUID = 1L;

  final SamplerInput<IN, T> input;
  final SamplerOptions<? super T> options;
  private final OperatorSeed seed;
  private final String signature;

  transient KeyCache cache;
  private transient ValueState<KeyState> keyState;
  private transient KeyGenerations generations;
  private transient SamplingMetrics metrics;
  private transient long operatorSeed;
  private transient boolean expiredAtTheEnd;

  /** The call of Flink's that is being served. */
  private transient Context context;

  KeyedHost(
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      OperatorSeed seed,
      String signature) {
    this.input = input;
    this.options = options;
    this.seed = seed;
    this.signature = signature;
  }

  /**
   * Samples one record and updates the key's state, which the caller stores. Must throw any {@link
   * InvalidValueException} before it changes what it has not stored itself.
   */
  abstract void sample(T record, double prior, KeyDraws draws, KeyState state, Collector<OUT> out)
      throws Exception;

  /** One of the key's timers has fired. If the key is {@code ending}, nothing may stay pending. */
  void onKeyTimer(KeyState state, long time, boolean byClock, boolean ending, Collector<OUT> out)
      throws Exception {}

  /** The key has expired: clears any further state. */
  void forgetKey(KeyState state) {}

  /** Adds this host to a job, as an operator of its own. */
  public abstract SingleOutputStreamOperator<OUT> attachTo(
      KeyedStream<IN, K> stream, TypeInformation<OUT> type);

  @Override
  public final void setOutputType(TypeInformation<OUT> type, ExecutionConfig config) {
    Callers.refuseAsyncState();
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    metrics = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    cache = new KeyCache(restored.getKeyedStateStore(), getRuntimeContext(), metrics);
    keyState = cache.keyState(signature);
    generations =
        new KeyGenerations(
            restored.getOperatorStateStore(),
            getRuntimeContext().getTaskInfo(),
            options.expiryMillis);
    operatorSeed = seed.resolve(getRuntimeContext());
  }

  @Override
  public void snapshotState(FunctionSnapshotContext checkpoint) throws Exception {
    cache.writeOut();
    generations.snapshot();
  }

  @Initializer
  @Override
  public final void processElement(IN element, Context call, Collector<OUT> out) throws Exception {
    context = call;
    if (expiredAtTheEnd && timers().currentWatermark() != Long.MAX_VALUE) {
      // Only in BATCH mode does the watermark go back, and there the clock must not move seeds.
      generations.reset();
      expiredAtTheEnd = false;
    }
    metrics.seen();
    T record = input.recordOf(element);
    KeyState stored = keyState.value();
    KeyState state = stored == null ? new KeyState() : stored;
    try {
      sample(record, input.priorOf(element), input.keyDrawsOf(element), state, out);
    } catch (InvalidValueException e) {
      // Not a later operator's: Flink wraps what those throw.
      call.output(metrics.invalid(e, options.invalidRecords), record);
      return;
    }
    if (options.expiryMillis > 0) {
      KeyTimers.postponeExpiry(state, options.expiryMillis, timers());
    }
    store(state);
  }

  @Override
  public final void onTimer(long time, OnTimerContext call, Collector<OUT> out) throws Exception {
    context = call;
    KeyState state = keyState.value();
    boolean byClock = call.timeDomain() == TimeDomain.PROCESSING_TIME;
    if (state == null || !KeyTimers.fired(state, byClock, time)) {
      return;
    }
    boolean inputEnded = timers().currentWatermark() == Long.MAX_VALUE;
    // BATCH mode fires every timer after a key's last record, whether or not its time has come.
    boolean early = inputEnded && time > timers().currentProcessingTime();
    long expiresAt = byClock && !early ? state.expiresAt(options.expiryMillis) : Times.NONE;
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
      store(state);
    }
  }

  /** The seed of a key that has no state. */
  public final long newSeed(double prior) {
    long key = seed.fingerprintOf(context.getCurrentKey());
    return Seeds.ofKey(operatorSeed, key, generations.current(), input.stageOf(prior, signature));
  }

  public final boolean startsLater(double prior, double probability) {
    return input.startsLater(prior, probability);
  }

  public final SamplingMetrics metrics() {
    return metrics;
  }

  /** The time of the record at hand, on the clock that the options choose. */
  public final long now() {
    long timestamp = timestamp();
    return options.timesByClock(timestamp) ? timers().currentProcessingTime() : timestamp;
  }

  final long timestamp() {
    return Times.of(context.timestamp());
  }

  final TimerService timers() {
    return context.timerService();
  }

  final @Nullable KeyState storedState() throws IOException {
    return keyState.value();
  }

  final void store(KeyState state) throws IOException {
    keyState.update(state);
  }
}
