package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.engine.HoldingEngine;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.Collector;

/**
 * Runs an engine that holds records, for each key. It releases them when they are due, when the key
 * expires and when input ends.
 *
 * <p>What is due is released by a timer or by the first later record, whichever comes first. Both
 * leave the same state, so the output does not depend on when watermarks happen to arrive.
 *
 * @param <K> the type of the keys
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 * @param <OUT> the type of the results
 */
@Internal
public final class KeyedHoldingHost<K, IN, T, OUT> extends KeyedHost<K, IN, T, OUT>
    implements HoldingEngine.Host<T, OUT> {
  private static final long serialVersionUID = 1L;

  private final HoldingEngine<T, OUT> engine;

  /** How far the operator holds its watermark behind that of its input. */
  private final long watermarkLag;

  private transient StateSlots<T> slots;
  private transient RecordCopier<T> copier;
  private transient TimestampedOutput<OUT> output;

  public KeyedHoldingHost(
      HoldingEngine<T, OUT> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      OperatorSeed seed,
      long watermarkLag) {
    super(input, options, seed, engine.signature());
    this.engine = engine;
    this.watermarkLag = watermarkLag;
  }

  @Override
  public SingleOutputStreamOperator<OUT> attachTo(
      KeyedStream<IN, K> stream, TypeInformation<OUT> type) {
    return watermarkLag == 0
        ? stream.process(this, type)
        : stream.transform("sampler", type, new KeyedOperatorHost<>(this, watermarkLag));
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    super.initializeState(restored);
    TypeSerializer<T> records = getRuntimeContext().createSerializer(input.recordType());
    copier = new RecordCopier<>(records, getRuntimeContext().isObjectReuseEnabled());
    slots =
        new StateSlots<>(
            restored.getKeyedStateStore().getMapState(StateSlots.descriptor(records)), copier);
    output = new TimestampedOutput<>();
  }

  @Override
  void sample(T record, double prior, KeyState state, Collector<OUT> out) throws IOException {
    double size = engine.sizeOf(record);
    double[] variables = engine.variablesOf(record);
    long timestamp = timestamp();
    boolean byClock = options.timesByClock(timestamp);
    long now = options.intervalMillis == 0 ? Times.NONE : now();
    long onTime = Times.plus(timers().currentWatermark(), 1);
    output.directTo(out, Times.plus(onTime, -watermarkLag));
    if (state.due() != Times.NONE && (state.due() < now || state.isDueByClock() != byClock)) {
      releaseIfDue(state, state.isDueByClock() == byClock ? now - 1 : Long.MAX_VALUE);
      store(state);
    }
    Arrival<T> arrival = copier.borrow(new Arrival<>(record, prior, timestamp, now));
    engine.take(arrival, size, variables, state, slots, this);
    state.setDueByClock(byClock);
    state.noteTimestamp(timestamp);
    if (timers().currentWatermark() == Long.MAX_VALUE) {
      release(state);
    }
    setTimers(state, onTime);
  }

  @Override
  void onKeyTimer(KeyState state, long time, boolean byClock, boolean ending, Collector<OUT> out) {
    // The watermark that fires a timer is passed on only afterwards; the one before it was lower.
    long onTime = byClock ? Times.plus(timers().currentWatermark(), 1) : time;
    output.directTo(out, Times.plus(onTime, -watermarkLag));
    if (ending) {
      release(state);
    } else if (state.due() != Times.NONE && state.isDueByClock() == byClock) {
      releaseIfDue(state, time);
    }
    setTimers(state, onTime);
  }

  @Override
  void forgetKey() {
    slots.clear();
  }

  @Override
  public RecordCopier<T> copier() {
    return copier;
  }

  @Override
  public void emit(OUT result, long timestamp) {
    output.emit(result, timestamp);
  }

  private void releaseIfDue(KeyState state, long time) {
    if (state.due() <= time) {
      state.setPending(engine.exactDue(state, slots));
      if (state.due() <= time) {
        release(state);
      }
    }
  }

  private void release(KeyState state) {
    if (state.isPending()) {
      engine.release(state, slots, this);
    }
    state.clearPending();
  }

  private void setTimers(KeyState state, long onTime) {
    if (!state.isPending()) {
      return;
    }
    long time = endOfInputProbe(state.latest(), timers().currentWatermark());
    if (state.isDueByClock()) {
      KeyTimers.fireByClock(state, state.due(), timers());
    } else {
      time = Times.earlier(time, state.due());
    }
    KeyTimers.fireByWatermark(state, Math.max(time, onTime), timers());
  }

  /**
   * The final watermark fires any timer. One at the end of time would be simpler, but what it emits
   * falls into no window, and it cannot tell how far the watermark had come. So the timer stays
   * just ahead of the watermark, in steps that double while the key is idle.
   */
  private static long endOfInputProbe(long latest, long watermark) {
    if (latest == Times.NONE) {
      return Long.MAX_VALUE;
    }
    return latest > watermark ? latest : Times.plus(watermark, Times.plus(watermark, 1 - latest));
  }
}
