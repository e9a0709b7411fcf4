package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.window.PaneLedger;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.host.KeyTimers;
import io.github.flinksampling.internal.runtime.KeyGenerations;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import org.apache.flink.runtime.state.StateInitializationContext;

/**
 * Count windows, which close as those of Flink's {@code countWindow(size, slide)} do. If keys
 * expire, the unfinished window is emitted then, and when input ends.
 */
final class CountWindowOperator<K, IN, T> extends KeyedWindowOperator<K, IN, T> {
  private static final long serialVersionUID = 1L;

  private transient KeyGenerations generations;

  CountWindowOperator(
      WindowEngine<T> engine, SamplerRuntime<IN, T> runtime, boolean behindShuffle) {
    super(engine, runtime, behindShuffle);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    generations = runtime.generations(context);
  }

  @Override
  void add(Arrival<T> arrival, double weight, double[] values, long timestamp) throws IOException {
    KeyState stored = keyState.value();
    PaneLedger ledger = ledger(stored, arrival.prior);
    long position = ledger.records();
    long pane = panes.paneOf(position);
    if (panes.isInAWindow(pane)) {
      StoredReservoir<Arrival<T>> open = reservoirs.find(pane);
      addTo(
          pane,
          open == null ? reservoirs.open(ledger, pane, end -> {}) : open,
          arrival,
          weight,
          values);
    }
    ledger.countRecord();
    KeyState state = stored == null ? new KeyState() : stored;
    state.noteTimestamp(timestamp);
    if (panes.endAfter(position) == position + 1) {
      closeWindow(ledger, state);
    }
    if (runtime.options.expiryMillis > 0) {
      if (state.clockTimer == Times.NONE) {
        timers.registerEventTimeTimer(END_OF_INPUT);
      }
      KeyTimers.postponeExpiry(state, runtime.options.expiryMillis, timers);
    }
    state.setWords(ledger.save());
    keyState.update(state);
  }

  @Override
  void onClock(long time) throws IOException {
    KeyState state = keyState.value();
    if (state == null || !KeyTimers.fired(state, true, time)) {
      return;
    }
    long expiresAt = state.expiresAt(runtime.options.expiryMillis);
    if (expiresAt == Times.NONE) {
      // The job that set the timer had an expiry; this one has none.
      timers.deleteEventTimeTimer(END_OF_INPUT);
      keyState.update(state);
    } else if (expiresAt > time) {
      KeyTimers.fireByClock(state, expiresAt, timers);
      keyState.update(state);
    } else {
      timers.deleteEventTimeTimer(END_OF_INPUT);
      finish(state);
      generations.next();
    }
  }

  /** Input has ended. */
  @Override
  void onWatermark(long time) throws IOException {
    KeyState state = keyState.value();
    if (state != null && runtime.options.expiryMillis > 0) {
      KeyTimers.cancel(state, timers);
      finish(state);
    }
  }

  private void finish(KeyState state) {
    PaneLedger ledger = new PaneLedger(state.words());
    if (ledger.records() > ledger.closedUntil()) {
      closeWindow(ledger, state);
    }
    reservoirs.discard();
    keyState.clear();
  }

  /** Closes the first window that holds the last record, whether or not it is full. */
  private void closeWindow(PaneLedger ledger, KeyState state) {
    long end = panes.endAfter(ledger.records() - 1);
    emit(
        Math.max(0, panes.startOf(end)),
        ledger.records(),
        reservoirs.close(ledger, end),
        state.latest() == Times.NONE ? Times.NONE : Math.max(state.latest(), progress.onTime()));
  }
}
