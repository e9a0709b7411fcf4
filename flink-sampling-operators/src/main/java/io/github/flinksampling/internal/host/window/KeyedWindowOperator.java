package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.window.PaneLedger;
import io.github.flinksampling.core.window.PaneReservoirs;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.host.OperatorHost;
import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.cache.KeyCache;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import io.github.flinksampling.window.WindowSample;
import java.io.IOException;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** What the keyed window operators share: their state, and their results. */
abstract class KeyedWindowOperator<K, IN, T> extends OperatorHost<IN, T, WindowSample<K, T>>
    implements OneInputStreamOperator<IN, WindowSample<K, T>>, BoundedOneInput {
  private static final long serialVersionUID = 1L;

  /** The end of input fires this timer; nothing fires processing-time timers then. */
  static final long END_OF_INPUT = Long.MAX_VALUE;

  final WindowEngine<T> engine;
  final Panes panes;

  transient PaneReservoirs<Arrival<T>> reservoirs;
  transient TimerService timers;
  transient EventTimeProgress progress;

  /** Holds the saved {@link PaneLedger}. */
  transient ValueState<KeyState> keyState;

  private final boolean behindShuffle;
  private transient KeyedBackend backend;

  KeyedWindowOperator(
      WindowEngine<T> engine, SamplerRuntime<IN, T> runtime, boolean behindShuffle) {
    super(engine, runtime);
    this.engine = engine;
    this.behindShuffle = behindShuffle;
    panes = engine.panes;
  }

  /**
   * Adds a record with checked values to its pane. Must throw any {@link InvalidValueException}
   * before it changes state.
   */
  abstract void add(Arrival<T> arrival, double weight, double[] values, long timestamp)
      throws IOException;

  abstract void onWatermark(long time) throws IOException;

  abstract void onClock(long time) throws IOException;

  @Initializer
  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    super.initializeState(restored);
    progress = runtime.progress(restored);
    backend = KeyedBackend.of(this);
    KeyCache cache = runtime.keyedState(restored, backend);
    keyState = cache.keyState();
    reservoirs =
        new PaneReservoirs<>(engine.method, panes, new StatePanes<>(cache, runtime.copier()));
  }

  @Initializer
  @Override
  public final void open() throws Exception {
    super.open();
    timers = timers("windows", this::onWatermark, this::onClock);
  }

  @Override
  public final void snapshotState(StateSnapshotContext checkpoint) throws Exception {
    runtime.snapshot(EventTimeProgress.Certainty.inOperator(behindShuffle, aligned));
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (!progress.waitsForTheEnd(
        mark.getTimestamp(), engine.clock == WindowEngine.Clock.EVENT_TIME)) {
      super.processWatermark(mark);
      progress.advance(mark.getTimestamp(), 0);
    }
  }

  /** Through the timers, since BATCH mode has no state but the last key's. */
  @Override
  public final void endInput() throws Exception {
    super.processWatermark(Watermark.MAX_WATERMARK);
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    Arrival<T> arrival = runtime.input.arrivalOf(element.getValue());
    long timestamp = element.getTimestamp();
    runtime.metrics.seen(1);
    try {
      add(
          runtime.copier().borrow(arrival),
          engine.weightOf(arrival.record()),
          engine.variables.valuesOf(arrival.record()),
          timestamp);
    } catch (InvalidValueException e) {
      // Not a later operator's: Flink wraps what those throw.
      divert(runtime.invalid(e), arrival, timestamp);
    }
  }

  final void addTo(
      long pane,
      StoredReservoir<Arrival<T>> reservoir,
      Arrival<T> arrival,
      double weight,
      double[] values) {
    reservoir.add(arrival, weight, values);
    reservoirs.save(pane, reservoir);
  }

  final void divert(OutputTag<? super T> tag, Arrival<T> arrival, long timestamp) {
    output.collect(tag, stamped(arrival.record(), timestamp));
  }

  /** The current key's ledger, or a new one. */
  final PaneLedger ledger(@Nullable KeyState state, double prior) {
    return state == null
        ? new PaneLedger(runtime.seeds.ofKey(getCurrentKey(), prior))
        : new PaneLedger(state.words());
  }

  /** Stores a ledger of time windows, of which nothing needs to outlive the last pane. */
  final void store(PaneLedger ledger) throws IOException {
    if (ledger.hasPanes()) {
      keyState.update(new KeyState(ledger.save()));
    } else {
      keyState.clear();
    }
  }

  /** Closes a time window, and stamps its result with its last millisecond, as Flink does. */
  final void closeTimeWindow(PaneLedger ledger, long end) {
    emit(panes.startOf(end), end, reservoirs.close(ledger, end), end - 1);
  }

  @SuppressWarnings("unchecked") // The stream is keyed by K.
  final void emit(long start, long end, Sample<Arrival<T>> held, long timestamp) {
    if (held.count() > 0) {
      Sample<T> sample = runtime.copier().release(held);
      runtime.metrics.emitted(sample);
      K key = (K) backend.copyOfCurrentKey();
      output.collect(stamped(WindowSample.of(key, start, end, sample), timestamp));
    }
  }

  private static <R> StreamRecord<R> stamped(R value, long timestamp) {
    return timestamp == Times.NONE
        ? new StreamRecord<>(value)
        : new StreamRecord<>(value, timestamp);
  }
}
