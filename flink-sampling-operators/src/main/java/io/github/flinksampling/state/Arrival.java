package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * A user's record with what must not be forgotten while it is held.
 *
 * @param <T> the type of the record
 */
@Internal
public final class Arrival<T> {
  private final T record;
  private final double prior;
  private final KeyDraws keyDraws;
  private final long timestamp;
  private final long heldSince;

  /** An arrival whose times do not matter. */
  public Arrival(T record, double prior, KeyDraws keyDraws) {
    this(record, prior, keyDraws, Times.NONE, Times.NONE);
  }

  public Arrival(T record, double prior, KeyDraws keyDraws, long timestamp, long heldSince) {
    this.record = record;
    this.prior = prior;
    this.keyDraws = keyDraws;
    this.timestamp = timestamp;
    this.heldSince = heldSince;
  }

  public T record() {
    return record;
  }

  /** The probability from earlier stages of sampling; 1 if there were none. */
  public double prior() {
    return prior;
  }

  /** The earlier stages that kept the record with its whole key. */
  public KeyDraws keyDraws() {
    return keyDraws;
  }

  public long timestamp() {
    return timestamp;
  }

  /** When the record came, on the clock that bounds its wait. */
  public long heldSince() {
    return heldSince;
  }

  public Arrival<T> copy(TypeSerializer<T> records) {
    return new Arrival<>(records.copy(record), prior, keyDraws, timestamp, heldSince);
  }
}
