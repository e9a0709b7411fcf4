package io.github.flinksampling.internal.host;

import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import org.apache.flink.streaming.api.TimerService;

/**
 * Event time as a plain process function sees it: through timers, with the final watermark for the
 * end of input.
 *
 * <p>A timer at the end of time would not tell how far the watermark had come, and so how to stamp
 * what is emitted. Each key's timer therefore stays ahead of the watermark, in steps that double
 * while the key is idle. One key, the watcher, keeps its timer just ahead, so that the subtask
 * learns of every watermark.
 */
final class TimerWatch implements EventTimeView {
  private final EventTimeProgress progress;

  /** The watcher's timer; it is live until the watermark reaches it. */
  private long watch = Times.NONE;

  /** The first timer that the final watermark fired, which no earlier watermark had reached. */
  private long firstAtTheEnd = Times.NONE;

  TimerWatch(EventTimeProgress progress) {
    this.progress = progress;
  }

  /** When a pending key is to be looked at again. */
  static long nextFor(KeyState state, long watermark) {
    long latest = state.latest();
    if (latest == Times.NONE) {
      return Long.MAX_VALUE;
    }
    return latest > watermark ? latest : Times.plus(watermark, Times.plus(watermark, 1 - latest));
  }

  @Override
  public void catchUp(TimerService timers) {
    progress.advance(timers.currentWatermark(), 0);
  }

  /** Makes this key the watcher if there is none. */
  @Override
  public void onTimersSet(KeyState state, TimerService timers) {
    long current = timers.currentWatermark();
    boolean running = progress.isKnown() && current != Long.MAX_VALUE;
    if (running && watch <= current && state.latest() != Times.NONE) {
      KeyTimers.fireByWatermark(state, progress.watermark() + 1, timers);
      watch = state.eventTimer;
    }
  }

  @Override
  public EventTimeProgress.Certainty certainty() {
    return watch == progress.watermark() + 1
        ? EventTimeProgress.Certainty.EXACT
        : EventTimeProgress.Certainty.LOWER_BOUND;
  }

  @Override
  public void forget(KeyState state) {
    if (state.eventTimer == watch) {
      watch = Times.NONE;
    }
  }

  @Override
  public long onTimeAt(long timer, boolean ending, long known) {
    if (!ending) {
      // The watermark that fires a timer is passed on only afterwards; the one before it was lower.
      return timer;
    }
    firstAtTheEnd = Times.earlier(firstAtTheEnd, timer);
    return Math.max(known, firstAtTheEnd);
  }

  /** In BATCH mode each key has an end of its own. */
  @Override
  public void onRecord() {
    firstAtTheEnd = Times.NONE;
  }
}
