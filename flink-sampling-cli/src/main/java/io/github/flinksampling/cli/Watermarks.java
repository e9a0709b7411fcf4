package io.github.flinksampling.cli;

import java.time.Duration;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;

/**
 * Watermarks after every thousand rows. Flink's own come by the clock, which would make the moments
 * at which windows close differ from run to run.
 */
final class Watermarks implements WatermarkGenerator<Unit> {
  private static final int ROWS_BETWEEN = 1000;

  private final long lagMillis;
  private long latest = Long.MIN_VALUE;
  private long rows;

  private Watermarks(long lagMillis) {
    this.lagMillis = lagMillis;
  }

  static WatermarkStrategy<Unit> laggingBy(Duration lag) {
    long millis = lag.toMillis();
    return WatermarkStrategy.<Unit>forGenerator(context -> new Watermarks(millis))
        .withTimestampAssigner((unit, unused) -> unit.time());
  }

  @Override
  public void onEvent(Unit unit, long time, WatermarkOutput output) {
    latest = Math.max(latest, time);
    if (++rows % ROWS_BETWEEN == 0) {
      output.emitWatermark(new Watermark(latest - lagMillis - 1));
    }
  }

  @Override
  public void onPeriodicEmit(WatermarkOutput output) {}
}
