package io.github.flinksampling.internal.host;

import io.github.flinksampling.state.Times;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.Collector;

/**
 * Runs a host that holds records, with what only an operator sees: every watermark, idleness and
 * the end of input. If no record is held longer than a lag, it holds the watermark back as long.
 */
final class KeyedOperatorHost<K, IN, OUT> extends KeyedProcessOperator<K, IN, OUT>
    implements BoundedOneInput {
  private static final long serialVersionUID = 1L;

  private final KeyedHoldingHost<K, IN, ?, OUT> host;
  private final long lag;
  private final boolean behindShuffle;

  /**
   * Downstream, an input that has been idle counts again only once its watermark has caught up with
   * the others', which a lagging one might never do. So after idleness there is no lag, and nothing
   * is held, until the watermark has reached this time.
   */
  private long catchUpUntil = Times.NONE;

  KeyedOperatorHost(KeyedHoldingHost<K, IN, ?, OUT> host, long lag, boolean behindShuffle) {
    super(host);
    this.host = host;
    this.lag = lag;
    this.behindShuffle = behindShuffle;
  }

  long lag() {
    return lag;
  }

  boolean isBehindShuffle() {
    return behindShuffle;
  }

  boolean mayNotHold() {
    return catchUpUntil != Times.NONE;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    host.runIn(this);
    super.initializeState(context);
  }

  /** Records may follow the final watermark, so it waits for {@link #endInput}. */
  @Override
  public void processWatermark(Watermark mark) throws Exception {
    long time = mark.getTimestamp();
    if (time == Long.MAX_VALUE) {
      return;
    }
    EventTimeProgress progress = host.progress();
    long currentLag = mayNotHold() ? 0 : lag;
    progress.advanceInput(time);
    getTimeServiceManager().orElseThrow().advanceWatermark(mark);
    progress.advance(time, currentLag);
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
    if (status.isIdle() && host.emitsRecords()) {
      Collector<OUT> out = new TimestampedCollector<>(output);
      // Every key that holds a record has such a timer.
      getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this)
          .forEachEventTimeTimer((namespace, time) -> host.releaseBeforeIdleness(out));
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
