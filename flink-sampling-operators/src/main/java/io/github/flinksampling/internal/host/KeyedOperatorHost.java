package io.github.flinksampling.internal.host;

import io.github.flinksampling.state.Times;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;

/** Runs a host that holds no record longer than a lag, and holds the watermark back as long. */
final class KeyedOperatorHost<K, IN, OUT> extends KeyedProcessOperator<K, IN, OUT> {
  private static final long serialVersionUID = 1L;

  private final long lag;

  KeyedOperatorHost(KeyedHoldingHost<K, IN, ?, OUT> host, long lag) {
    super(host);
    this.lag = lag;
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    getTimeServiceManager().orElseThrow().advanceWatermark(mark);
    long time = mark.getTimestamp();
    output.emitWatermark(time == Long.MAX_VALUE ? mark : new Watermark(Times.plus(time, -lag)));
  }
}
