package io.github.flinksampling.kafka;

/**
 * Says when a partition's watermark generator needs to see a record. With only kept ones, a quiet
 * partition would count as idle, and its next record could be late.
 */
final class Pulse {
  /** So a partition goes idle at most this much sooner than it would unsampled. */
  private static final long MOST_NANOS = 100_000_000;

  /** So watermarks keep up in a backlog, where the clock hardly moves. */
  private static final long MOST_MILLIS_OF_TIMESTAMPS = 10_000;

  private long nanos = System.nanoTime() - MOST_NANOS;
  private long timestamp;

  boolean isDue(long messageTimestamp) {
    return messageTimestamp - timestamp >= MOST_MILLIS_OF_TIMESTAMPS
        || System.nanoTime() - nanos >= MOST_NANOS;
  }

  void beat(long messageTimestamp) {
    nanos = System.nanoTime();
    timestamp = Math.max(timestamp, messageTimestamp);
  }
}
