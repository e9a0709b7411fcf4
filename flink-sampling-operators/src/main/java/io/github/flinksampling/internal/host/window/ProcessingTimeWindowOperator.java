package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.window.PaneLedger;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import java.io.IOException;

/** Processing-time windows. Unlike Flink's own, those still open are closed when input ends. */
final class ProcessingTimeWindowOperator<K, IN, T> extends KeyedWindowOperator<K, IN, T> {
  private static final long serialVersionUID = 1L;

  /** The clock may be set back, but a closed window must stay closed. */
  private transient long now;

  ProcessingTimeWindowOperator(
      WindowEngine<T> engine, SamplerRuntime<IN, T> runtime, boolean behindShuffle) {
    super(engine, runtime, behindShuffle);
  }

  @Override
  void add(Arrival<T> arrival, double weight, double[] values, long timestamp) throws IOException {
    now = Math.max(now, timers.currentProcessingTime());
    long pane = panes.paneOf(now);
    StoredReservoir<Arrival<T>> reservoir = reservoirs.find(pane);
    if (reservoir == null) {
      PaneLedger ledger = ledger(keyState.value(), arrival.prior);
      if (ledger.closedUntil() > now) {
        // The key was restored from a machine whose clock is ahead.
        now = ledger.closedUntil();
        add(arrival, weight, values, timestamp);
        return;
      }
      if (!reservoirs.mayOpen(ledger, pane)) {
        return;
      }
      reservoir = reservoirs.open(ledger, pane, end -> timers.registerProcessingTimeTimer(end - 1));
      timers.registerEventTimeTimer(END_OF_INPUT);
      reservoirs.save(pane, reservoir);
      store(ledger);
    }
    addTo(pane, reservoir, arrival, weight, values);
  }

  @Override
  void onClock(long time) throws IOException {
    KeyState state = keyState.value();
    if (state == null) {
      return;
    }
    long end = time + 1;
    now = Math.max(now, end);
    PaneLedger ledger = new PaneLedger(state.words());
    closeTimeWindow(ledger, end);
    store(ledger);
    if (!ledger.hasPanes()) {
      timers.deleteEventTimeTimer(END_OF_INPUT);
    }
  }

  @Override
  void onWatermark(long time) throws IOException {
    PaneLedger ledger = ledger(keyState.value(), 1);
    while (ledger.hasPanes()) {
      closeTimeWindow(ledger, reservoirs.nextEnd(ledger));
    }
    store(ledger);
  }
}
