package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import org.apache.flink.streaming.api.TimerService;

/**
 * A key's two timers, one per time domain. A timer is only ever moved forward in the queue: one
 * that fires too early is set again then, which spares a timer operation per record.
 */
@Internal
public final class KeyTimers {
  private KeyTimers() {}

  /** Makes sure of a timer at or before a processing time, if there is such a time. */
  public static void fireByClock(KeyState state, long time, TimerService timers) {
    if (Times.earlier(time, state.clockTimer) != state.clockTimer) {
      if (state.clockTimer != Times.NONE) {
        timers.deleteProcessingTimeTimer(state.clockTimer);
      }
      state.clockTimer = time;
      timers.registerProcessingTimeTimer(time);
    }
  }

  /** Makes sure of a timer at or before an event time, if there is such a time. */
  static void fireByWatermark(KeyState state, long time, TimerService timers) {
    if (Times.earlier(time, state.eventTimer) != state.eventTimer) {
      if (state.eventTimer != Times.NONE) {
        timers.deleteEventTimeTimer(state.eventTimer);
      }
      state.eventTimer = time;
      timers.registerEventTimeTimer(time);
    }
  }

  /** Whether a timer that fires is the key's own, which is then no longer set. */
  public static boolean fired(KeyState state, boolean byClock, long time) {
    if (time != (byClock ? state.clockTimer : state.eventTimer)) {
      return false;
    }
    if (byClock) {
      state.clockTimer = Times.NONE;
    } else {
      state.eventTimer = Times.NONE;
    }
    return true;
  }

  /** Notes that the key has had a record, and makes sure of a timer for its expiry. */
  public static void postponeExpiry(KeyState state, long expiryMillis, TimerService timers) {
    state.setLastSeen(timers.currentProcessingTime());
    fireByClock(state, state.expiresAt(expiryMillis), timers);
  }

  public static void cancel(KeyState state, TimerService timers) {
    if (state.clockTimer != Times.NONE) {
      timers.deleteProcessingTimeTimer(state.clockTimer);
    }
    if (state.eventTimer != Times.NONE) {
      timers.deleteEventTimeTimer(state.eventTimer);
    }
  }
}
