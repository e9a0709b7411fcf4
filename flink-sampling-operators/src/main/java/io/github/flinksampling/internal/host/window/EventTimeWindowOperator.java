package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.window.PaneLedger;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.runtime.MissingWatermarks;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Event-time windows. As in Flink's own, a record is late once all its windows have closed. */
class EventTimeWindowOperator<K, IN, T> extends KeyedWindowOperator<K, IN, T> {
  private static final long serialVersionUID = 1L;

  private transient MissingWatermarks missingWatermarks;
  private transient boolean awaitsWatermark;
  private transient boolean hasClosedWindows;

  EventTimeWindowOperator(
      WindowEngine<T> engine, SamplerRuntime<IN, T> runtime, boolean behindShuffle) {
    super(engine, runtime, behindShuffle);
  }

  static long checked(long timestamp) {
    if (timestamp == Times.NONE) {
      throw new IllegalStateException(
          "A record has no timestamp, which event-time windows need. Give the stream a"
              + " WatermarkStrategy with a timestamp assigner, or use overProcessingTime(..).");
    }
    if (Math.abs(timestamp) > Panes.MAX_POSITION) {
      throw new InvalidValueException(
          "A timestamp must be within 2^61 ms of 1970, but was " + timestamp);
    }
    return timestamp;
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    runtime.metrics.counter(SamplingMetrics.LATE);
    missingWatermarks = new MissingWatermarks(panes.slide(), "overProcessingTime(..)");
  }

  final long lateUntil() {
    return progress.lateUntil(timers.currentWatermark());
  }

  @Override
  final void add(Arrival<T> arrival, double weight, double[] values, long timestamp)
      throws IOException {
    long pane = panes.paneOf(checked(timestamp));
    StoredReservoir<Arrival<T>> reservoir = findOrOpen(pane, arrival.prior);
    if (reservoir != null) {
      addTo(pane, reservoir, arrival, weight, values);
    } else if (panes.isInAWindow(pane) || timestamp <= lateUntil()) {
      setAsideLate(1, Stream.of(arrival), timestamp);
    }
  }

  /** Null if no open window holds the pane. */
  final @Nullable StoredReservoir<Arrival<T>> findOrOpen(long pane, double prior)
      throws IOException {
    StoredReservoir<Arrival<T>> reservoir = reservoirs.find(pane);
    if (reservoir != null) {
      return reservoir;
    }
    PaneLedger ledger = ledger(keyState.value(), prior);
    ledger.closeUntil(Times.plus(lateUntil(), 1));
    if (!reservoirs.mayOpen(ledger, pane)) {
      return null;
    }
    noteWindow();
    // All at once, because BATCH mode ignores a timer that is set while another fires.
    reservoir = reservoirs.open(ledger, pane, end -> timers.registerEventTimeTimer(end - 1));
    // Saved empty, so that the ledger stays true if the reservoir then refuses the record.
    reservoirs.save(pane, reservoir);
    store(ledger);
    return reservoir;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The timer is never cancelled.
  private void noteWindow() {
    progress.noteWindow();
    if (!awaitsWatermark) {
      awaitsWatermark = true;
      long deadline = missingWatermarks.deadline(timers.currentProcessingTime());
      getProcessingTimeService()
          .registerTimer(
              deadline,
              now -> {
                // BATCH mode closes windows without watermarks.
                if (progress.watermark() == Times.NONE && !hasClosedWindows) {
                  missingWatermarks.check(now);
                }
              });
    }
  }

  /** Of so many late records, only these are still at hand. */
  final void setAsideLate(long count, Stream<Arrival<T>> arrivals, long timestamp) {
    OutputTag<? super T> tag = runtime.late(count, false);
    if (tag != null) {
      arrivals.forEach(arrival -> divert(tag, arrival, timestamp));
    }
  }

  @Override
  final void onWatermark(long time) throws IOException {
    hasClosedWindows = true;
    KeyState state = keyState.value();
    if (state != null) {
      PaneLedger ledger = new PaneLedger(state.words());
      closeTimeWindow(ledger, time + 1);
      store(ledger);
    }
  }

  @Override
  final void onClock(long time) {}
}
