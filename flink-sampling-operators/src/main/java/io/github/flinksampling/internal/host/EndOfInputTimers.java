package io.github.flinksampling.internal.host;

import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;
import org.apache.flink.streaming.api.TimerService;

/**
 * Keeps a timer on each key with something pending, for the end of input to fire.
 *
 * <p>A timer at the end of time would be simpler, but a process function could not tell from it how
 * far the watermark had come, and so how to stamp what it emits. Each key's timer therefore stays
 * ahead of the watermark, in steps that double while the key is idle. One key, the watcher, keeps
 * its timer just ahead, so that the subtask learns of every watermark.
 */
final class EndOfInputTimers {
  /** The watcher's timer; it is live until the watermark reaches it. */
  private long watch = Times.NONE;

  /** The first timer that the final watermark fired, which no earlier watermark had reached. */
  private long firstAtTheEnd = Times.NONE;

  /** When a pending key is to be looked at again. */
  static long nextFor(KeyState state, long watermark) {
    long latest = state.latest();
    if (latest == Times.NONE) {
      return Long.MAX_VALUE;
    }
    return latest > watermark ? latest : Times.plus(watermark, Times.plus(watermark, 1 - latest));
  }

  /** Makes this key the watcher if there is none. */
  void watch(KeyState state, long watermark, TimerService timers) {
    if (watch <= timers.currentWatermark() && state.latest() != Times.NONE) {
      KeyTimers.fireByWatermark(state, watermark + 1, timers);
      watch = state.eventTimer();
    }
  }

  /** Whether no watermark can have passed since this one. */
  boolean isWatching(long watermark) {
    return watch == watermark + 1;
  }

  /** The key's timers are about to be cancelled. */
  void forget(KeyState state) {
    if (state.eventTimer() == watch) {
      watch = Times.NONE;
    }
  }

  /** The least timestamp that is sure to be on time, for a timer that the final watermark fires. */
  long onTimeAtTheEnd(long timer) {
    firstAtTheEnd = Times.earlier(firstAtTheEnd, timer);
    return firstAtTheEnd;
  }

  /** In BATCH mode each key has an end of its own. */
  void onRecord() {
    firstAtTheEnd = Times.NONE;
  }
}
