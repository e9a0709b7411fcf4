package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.internal.engine.HoldingEngine;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine that holds records, for each key. It releases them when they are due, when the key
 * expires and when input ends.
 *
 * <p>A delay, and a period of the clock, are ended by a timer or by the first later record,
 * whichever comes first. Both leave the same state, so the output does not depend on when timers
 * happen to fire. Periods of event time end by the watermark alone: see {@link EarlierPeriods}.
 *
 * <p>As a plain process function it learns of watermarks through timers, and takes the final one
 * for the end of input. A {@link KeyedOperatorHost} around it knows better.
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

  private transient StateSlots<?, T> slots;
  private transient RecordCopier<T> copier;
  private transient TimestampedOutput<OUT> output;
  private transient EndOfInputTimers endTimers;
  private transient MissingWatermarks missingWatermarks;
  private transient Warnings warnings;
  private transient @Nullable EarlierPeriods<T, OUT> periods;
  private transient EventTimeProgress progress;

  /** Null in a plain process function. */
  private transient @Nullable KeyedOperatorHost<?, ?, ?> operator;

  public KeyedHoldingHost(
      HoldingEngine<T, OUT> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      OperatorSeed seed) {
    super(input, options, seed, engine.signature());
    this.engine = engine;
  }

  @Override
  public SingleOutputStreamOperator<OUT> attachTo(
      KeyedStream<IN, K> stream, TypeInformation<OUT> type) {
    long lag = engine.emitsRecords() && !options.inProcessingTime ? options.intervalMillis : 0;
    return stream.transform(
        "sampler", type, new KeyedOperatorHost<>(this, lag, Chaining.isShuffled(stream)));
  }

  /** To be called before {@link #initializeState}. */
  void runIn(KeyedOperatorHost<?, ?, ?> around) {
    operator = around;
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    super.initializeState(restored);
    TypeSerializer<T> records = getRuntimeContext().createSerializer(input.recordType());
    copier =
        new RecordCopier<>(
            records, getRuntimeContext().isObjectReuseEnabled(), input.isLaterStage());
    slots = StateSlots.of(cache.map(StateSlots.descriptor(records)), copier);
    if (!engine.emitsRecords() && options.intervalMillis > 0) {
      periods = new EarlierPeriods<>(engine, this, options.intervalMillis, slots, cache, records);
    }
    boolean behindShuffle = operator != null && operator.isBehindShuffle();
    progress = new EventTimeProgress(restored, getRuntimeContext().getTaskInfo(), behindShuffle);
    output = new TimestampedOutput<>(metrics().group().counter("resultsRestamped"));
    endTimers = new EndOfInputTimers();
    missingWatermarks = new MissingWatermarks(options.intervalMillis, "inProcessingTime()");
    warnings = new Warnings();
  }

  @Override
  public void snapshotState(FunctionSnapshotContext checkpoint) throws Exception {
    super.snapshotState(checkpoint);
    progress.snapshot(operator != null || endTimers.isWatching(progress.watermark()));
  }

  @Override
  void sample(T record, double prior, KeyDraws draws, KeyState state, Collector<OUT> out)
      throws Exception {
    double size = engine.sizeOf(record);
    double[] variables = engine.variablesOf(record);
    long watermark = watermark();
    long timestamp = timestamp();
    boolean byClock = options.timesByClock(timestamp);
    long now = options.intervalMillis == 0 ? Times.NONE : now();
    long earliestTimer = Math.max(watermark + 1, restoredBound(state.eventTimer()));
    output.directTo(out, onTime(state.eventTimer()));
    endTimers.onRecord();
    boolean watermarkCloses = periods != null && !byClock && !lacksWatermarks();
    if (state.due() != Times.NONE
        && (state.isDueByClock() != byClock || (state.due() < now && !watermarkCloses))) {
      releaseUntil(state.isDueByClock() == byClock ? now - 1 : Long.MAX_VALUE, state);
      store(state);
    }
    Arrival<T> arrival = copier.borrow(new Arrival<>(record, prior, draws, timestamp, now));
    long periodEnd = Times.NONE;
    if (periods != null && watermarkCloses) {
      periodEnd = periods.take(arrival, size, variables, state, watermark);
    } else {
      engine.take(arrival, size, variables, state, slots, this);
    }
    state.setDueByClock(byClock);
    state.noteTimestamp(timestamp);
    if (timers().currentWatermark() == Long.MAX_VALUE) {
      warnings.once(
          "Records follow the final watermark, which a sampler in process(..) takes for the end of"
              + " input. It now emits after every record, which costs precision and repeats samples."
              + " Write sampler.applyTo(stream) instead.");
      releaseAll(state);
    } else if (operator != null && operator.mayNotHold() && timestamp != Times.NONE) {
      releaseAll(state);
    }
    setTimers(state, periodEnd, earliestTimer);
  }

  @Override
  void onKeyTimer(KeyState state, long time, boolean byClock, boolean ending, Collector<OUT> out)
      throws Exception {
    long eventTimer = byClock ? state.eventTimer() : time;
    long watermark = watermark();
    if (operator != null || byClock) {
      output.directTo(out, onTime(eventTimer));
    } else if (ending) {
      output.directTo(out, Math.max(onTime(time), endTimers.onTimeAtTheEnd(time)));
    } else {
      // The watermark that fires a timer is passed on only afterwards; the one before it was lower.
      output.directTo(out, time);
    }
    if (ending) {
      releaseAll(state);
      return;
    }
    if (byClock && watermark == Times.NONE) {
      missingWatermarks.check(time);
    }
    long nextPeriod = state.isDueByClock() == byClock ? releaseUntil(time, state) : Times.NONE;
    setTimers(
        state, nextPeriod, byClock ? Math.max(watermark + 1, restoredBound(eventTimer)) : time);
  }

  /**
   * Decides on the current key's records, before the watermark downstream stops waiting for them.
   */
  void releaseBeforeIdleness(Collector<OUT> out) throws Exception {
    KeyState state = storedState();
    if (state != null && state.isPending() && state.latest() != Times.NONE) {
      output.directTo(out, onTime(state.eventTimer()));
      releaseAll(state);
      store(state);
    }
  }

  boolean emitsRecords() {
    return engine.emitsRecords();
  }

  EventTimeProgress progress() {
    return progress;
  }

  @Override
  void forgetKey(KeyState state) {
    endTimers.forget(state);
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

  private long watermark() {
    if (operator == null) {
      progress.advance(timers().currentWatermark(), 0);
    }
    return progress.watermark();
  }

  private boolean lacksWatermarks() {
    return missingWatermarks.noticed() && progress.watermark() == Times.NONE;
  }

  /** The least timestamp that is sure to be on time downstream, for a key with this timer. */
  private long onTime(long eventTimer) {
    long lag = operator == null ? 0 : operator.lag();
    return Math.max(progress.onTime(), Times.plus(restoredBound(eventTimer), -lag));
  }

  /** Where a restore did not tell the watermark, a key's timer does: it had not been reached. */
  private long restoredBound(long eventTimer) {
    return progress.isKnown() || eventTimer == Long.MAX_VALUE ? Times.NONE : eventTimer;
  }

  /**
   * Releases what is due by a time. Returns the end of the next earlier period, if there is one.
   */
  private long releaseUntil(long time, KeyState state) throws Exception {
    if (state.due() == Times.NONE) {
      return Times.NONE;
    }
    long nextPeriod = periods == null ? Times.NONE : periods.releaseUntil(time, state);
    if (state.due() <= time) {
      state.setPending(engine.exactDue(state, slots));
      if (state.due() <= time) {
        engine.release(state, slots, this);
        state.clearPending();
      }
    }
    return nextPeriod;
  }

  private void releaseAll(KeyState state) throws Exception {
    if (state.isPending()) {
      if (periods != null) {
        periods.releaseUntil(Long.MAX_VALUE, state);
      }
      engine.release(state, slots, this);
      state.clearPending();
    }
  }

  private void setTimers(KeyState state, long periodEnd, long earliest) {
    TimerService timers = timers();
    long watermark = progress.watermark();
    if (state.isPending()) {
      long time = EndOfInputTimers.nextFor(state, watermark);
      if (state.isDueByClock()) {
        KeyTimers.fireByClock(state, state.due(), timers);
      } else if (state.due() != Times.NONE) {
        time = Math.min(time, Times.earlier(periodEnd, state.due()));
        if (watermark == Times.NONE) {
          KeyTimers.fireByClock(
              state, missingWatermarks.deadline(timers.currentProcessingTime()), timers);
        }
      }
      if (!progress.isKnown() && state.eventTimer() == Times.NONE) {
        // A later timer would be taken for a restored one's bound on the watermark.
        time = Math.min(time, watermark + 1);
      }
      KeyTimers.fireByWatermark(state, Math.max(time, earliest), timers);
    }
    if (operator == null && progress.isKnown() && timers.currentWatermark() != Long.MAX_VALUE) {
      endTimers.watch(state, watermark, timers);
    }
  }
}
