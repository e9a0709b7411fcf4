package io.github.flinksampling.internal.host;

import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.stored.KeyState;
import org.apache.flink.streaming.api.TimerService;

/**
 * What a {@link HoldingHost} can see of event time from where it runs. The defaults are for an
 * operator, which sees every watermark.
 */
interface EventTimeView {
  /** To be called before the watermark is read. */
  default void catchUp(TimerService timers) {}

  /** How far the watermark downstream is held behind the input's. */
  default long lag() {
    return 0;
  }

  default boolean mayHold() {
    return true;
  }

  default EventTimeProgress.Certainty certainty() {
    return EventTimeProgress.Certainty.EXACT;
  }

  /** The least timestamp that is on time while an event-time timer fires, given a known one. */
  default long onTimeAt(long timer, boolean ending, long known) {
    return known;
  }

  default void onRecord() {}

  /** The key has been given the timers that it needs for itself. */
  default void onTimersSet(KeyState state, TimerService timers) {}

  /** The key's timers are about to be cancelled. */
  default void forget(KeyState state) {}
}
