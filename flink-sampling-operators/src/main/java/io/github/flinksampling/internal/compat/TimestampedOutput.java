package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.Times;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.util.Collector;

/**
 * Emits results with timestamps that the watermark has not passed, so that no window drops them.
 */
@Internal
public final class TimestampedOutput<OUT> {
  private final Counter restamped;
  private Collector<OUT> out;
  private long earliest;

  public TimestampedOutput(Counter restamped) {
    this.restamped = restamped;
  }

  /** {@code leastOnTime} is the least timestamp that is sure to be on time downstream. */
  @Initializer
  public void directTo(Collector<OUT> collector, long leastOnTime) {
    out = collector;
    earliest = leastOnTime;
  }

  public void emit(OUT result, long timestamp) {
    // A process function has no other way to set a timestamp.
    if (out instanceof TimestampedCollector) {
      TimestampedCollector<OUT> stamped = (TimestampedCollector<OUT>) out;
      if (timestamp == Times.NONE) {
        stamped.eraseTimestamp();
      } else {
        restamped.inc(timestamp < earliest ? 1 : 0);
        stamped.setAbsoluteTimestamp(Math.max(timestamp, earliest));
      }
    }
    out.collect(result);
  }
}
