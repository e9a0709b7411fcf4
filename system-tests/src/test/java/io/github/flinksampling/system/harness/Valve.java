package io.github.flinksampling.system.harness;

import org.apache.flink.runtime.event.WatermarkEvent;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.io.PushingAsyncDataInput;
import org.apache.flink.streaming.runtime.streamrecord.LatencyMarker;
import org.apache.flink.streaming.runtime.streamrecord.RecordAttributes;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.StatusWatermarkValve;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.function.ThrowingConsumer;

/** Flink's rule for the watermark of several inputs, of which some may be idle. */
final class Valve implements PushingAsyncDataInput.DataOutput<Object> {
  private final StatusWatermarkValve valve;
  private final ThrowingConsumer<Object, Exception> next;

  /** {@code next} gets each watermark and each change of idleness. */
  Valve(int inputs, ThrowingConsumer<Object, Exception> next) {
    valve = new StatusWatermarkValve(inputs);
    this.next = next;
  }

  void accept(int input, Object element) throws Exception {
    if (element instanceof Watermark watermark) {
      valve.inputWatermark(watermark, input, this);
    } else {
      valve.inputWatermarkStatus((WatermarkStatus) element, input, this);
    }
  }

  @Override
  public void emitWatermark(Watermark watermark) throws Exception {
    next.accept(watermark);
  }

  @Override
  public void emitWatermarkStatus(WatermarkStatus status) throws Exception {
    next.accept(status);
  }

  @Override
  public void emitRecord(StreamRecord<Object> record) {}

  @Override
  public void emitLatencyMarker(LatencyMarker marker) {}

  @Override
  public void emitRecordAttributes(RecordAttributes attributes) {}

  @Override
  public void emitWatermark(WatermarkEvent event) {}
}
