package io.github.flinksampling.internal.host;

import io.github.flinksampling.internal.compat.ProcessOperator;
import io.github.flinksampling.internal.engine.DeferredEngine;
import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.stored.Times;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * Runs a host that holds records, with what only an operator sees: every watermark, idleness and
 * the end of input. If no record is held longer than a lag, it holds the watermark back as long.
 */
final class HoldingOperator<K, IN, OUT> extends ProcessOperator<K, IN, OUT>
    implements EventTimeView, BoundedOneInput {
  private static final long serialVersionUID = 1L;

  private final HoldingHost<K, IN, ?, OUT> host;
  private final boolean emitsRecords;
  private final long lag;

  /**
   * Downstream, an input that has been idle counts again only once its watermark has caught up with
   * the others', which a lagging one might never do. So after idleness there is no lag, and nothing
   * is held, until the watermark has reached this time.
   */
  private long catchUpUntil = Times.NONE;

  HoldingOperator(HoldingHost<K, IN, ?, OUT> host) {
    super(host);
    this.host = host;
    emitsRecords = host.engine instanceof DeferredEngine;
    SamplerOptions<?> options = host.runtime.options;
    lag = emitsRecords && !options.inProcessingTime ? options.intervalMillis : 0;
  }

  @Override
  public long lag() {
    return lag;
  }

  @Override
  public boolean mayHold() {
    return catchUpUntil == Times.NONE;
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    long time = mark.getTimestamp();
    EventTimeProgress progress = host.progress;
    if (progress.waitsForTheEnd(time, false)) {
      return;
    }
    progress.advanceInput(time);
    fireTimers(mark);
    progress.advance(time, mayHold() ? lag : 0);
    // After a restore the stored watermark may be another subtask's, and ahead of this input.
    long lagging = Math.min(time, progress.onTime() - 1);
    output.emitWatermark(lagging == time ? mark : new Watermark(lagging));
    if (catchUpUntil == Long.MAX_VALUE) {
      catchUpUntil = Times.plus(time, lag);
    } else if (time >= catchUpUntil) {
      catchUpUntil = Times.NONE;
    }
  }

  @Override
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    if (status.isIdle() && emitsRecords) {
      // Every key that holds a record has such a timer.
      forEachWaitingKey(host::releaseBeforeIdleness);
      catchUpUntil = Long.MAX_VALUE;
    }
    super.processWatermarkStatus(status);
  }

  /** Through the timers, since BATCH mode has no state but the last key's. */
  @Override
  public void endInput() throws Exception {
    super.processWatermark(Watermark.MAX_WATERMARK);
  }
}
