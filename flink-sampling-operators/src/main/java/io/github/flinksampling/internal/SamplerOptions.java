package io.github.flinksampling.internal;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.Times;
import java.io.Serializable;
import java.time.Duration;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said through a sampler's {@code with} methods. Immutable.
 *
 * @param <T> the type of the records
 */
@Internal
public final class SamplerOptions<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Null stands for a seed from {@code SecureRandom}. */
  public final @Nullable Long seed;

  /** Zero if keys never expire. */
  public final long expiryMillis;

  /** The maximum delay or the period; zero if there is none. */
  public final long intervalMillis;

  public final boolean inProcessingTime;
  public final @Nullable OutputTag<? super T> invalidRecords;
  public final @Nullable OutputTag<? super T> lateRecords;

  private SamplerOptions(
      @Nullable Long seed,
      long expiryMillis,
      long intervalMillis,
      boolean inProcessingTime,
      @Nullable OutputTag<? super T> invalidRecords,
      @Nullable OutputTag<? super T> lateRecords) {
    this.seed = seed;
    this.expiryMillis = expiryMillis;
    this.intervalMillis = intervalMillis;
    this.inProcessingTime = inProcessingTime;
    this.invalidRecords = invalidRecords;
    this.lateRecords = lateRecords;
  }

  public static <T> SamplerOptions<T> defaults() {

    return new SamplerOptions<>(null, 0, 0, false, null, null);
  }

  public SamplerOptions<T> withSeed(long given) {
    return new SamplerOptions<>(
        given, expiryMillis, intervalMillis, inProcessingTime, invalidRecords, lateRecords);
  }

  public SamplerOptions<T> withExpiry(Duration idle) {
    long millis = Checks.millis("The expiry", idle);
    return new SamplerOptions<>(
        seed, millis, intervalMillis, inProcessingTime, invalidRecords, lateRecords);
  }

  /** The name is for the message that refuses it. */
  public SamplerOptions<T> withInterval(String name, Duration interval) {
    long millis = Checks.millis(name, interval);
    return new SamplerOptions<>(
        seed, expiryMillis, millis, inProcessingTime, invalidRecords, lateRecords);
  }

  public SamplerOptions<T> withProcessingTime() {
    return new SamplerOptions<>(
        seed, expiryMillis, intervalMillis, true, invalidRecords, lateRecords);
  }

  public <U extends T> SamplerOptions<U> withInvalidRecordsTo(OutputTag<U> tag) {
    return new SamplerOptions<>(
        seed,
        expiryMillis,
        intervalMillis,
        inProcessingTime,
        RecordTypes.detached(tag),
        lateRecords);
  }

  public <U extends T> SamplerOptions<U> withLateRecordsTo(OutputTag<U> tag) {
    return new SamplerOptions<>(
        seed,
        expiryMillis,
        intervalMillis,
        inProcessingTime,
        invalidRecords,
        RecordTypes.detached(tag));
  }

  /** Whether a record with this timestamp is timed by the clock rather than by event time. */
  public boolean timesByClock(long timestamp) {
    return inProcessingTime || !Times.isEventTime(timestamp);
  }
}
