package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.stored.Times;
import java.util.function.LongSupplier;

/**
 * Chooses the clock of a delay, a period or a budget. Once records have had timestamps, event time
 * also serves for those without: by turns on two clocks, every switch would end a period.
 */
@Internal
public final class RecordClock {
  private final boolean inProcessingTime;
  private boolean warned;

  private long lastTimestamp = Times.NONE;

  /** When the first record without a timestamp followed that one. */
  private long untimedSince = Times.NONE;

  RecordClock(boolean inProcessingTime) {
    this.inProcessingTime = inProcessingTime;
  }

  /** Whether a record is in processing time, given whether earlier ones have had timestamps. */
  public boolean isByClock(long timestamp, boolean hadTimestamps) {
    if (inProcessingTime || Times.isEventTime(timestamp)) {
      return inProcessingTime;
    }
    if (hadTimestamps) {
      warnOfMixedRecords();
    }
    return !hadTimestamps;
  }

  /** For a budget, which would starve if time stood still while no record has a timestamp. */
  public long runningTime(long timestamp, boolean hadTimestamps, LongSupplier processingTime) {
    if (isByClock(timestamp, hadTimestamps && lastTimestamp != Times.NONE)) {
      return processingTime.getAsLong();
    }
    if (Times.isEventTime(timestamp)) {
      lastTimestamp = timestamp;
      untimedSince = Times.NONE;
      return timestamp;
    }
    long now = processingTime.getAsLong();
    untimedSince = Times.earlier(untimedSince, now);
    return Times.plus(lastTimestamp, now - untimedSince);
  }

  public void warnOfMixedRecords() {
    if (!warned) {
      warned = true;
      Warnings.log(
          "Some of a sampler's records have a timestamp and some have none. A key that has had one"
              + " stays in event time, and a record without takes its time from earlier ones. Give"
              + " every record a timestamp, or use inProcessingTime().");
    }
  }
}
