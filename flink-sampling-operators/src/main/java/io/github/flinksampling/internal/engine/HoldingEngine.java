package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import java.io.Serializable;

/**
 * An engine that holds a key's records, and releases a result when its host says so. Immutable.
 *
 * @param <T> the type of the records
 * @param <OUT> the type of the results
 */
@Internal
public interface HoldingEngine<T, OUT> extends Serializable {
  /**
   * What a host lends for the key at hand.
   *
   * @param <T> the type of the records
   * @param <OUT> the type of the results
   */
  interface Host<T, OUT> {
    long newSeed(double prior);

    /** Whether a sampler that has not started passes this record without starting. */
    boolean startsLater(double prior, double probability);

    SamplingMetrics metrics();

    RecordCopier<T> copier();

    /** The host raises a timestamp that the watermark has passed. */
    void emit(OUT result, long timestamp);
  }

  /** Stored with the state, which only an engine of the same signature may restore. */
  String signature();

  /** Whether results are single records with their own timestamps, rather than whole samples. */
  boolean emitsRecords();

  int usedSlots(KeyState state, Slots<Arrival<T>> slots);

  /** The record's checked probability or weight. */
  double sizeOf(T record);

  /** The record's checked balancing variables. */
  double[] variablesOf(T record);

  /**
   * Gives a record to the key's sampler, and notes in the state what is pending, and until when.
   */
  void take(
      Arrival<T> arrival,
      double size,
      double[] variables,
      KeyState state,
      Slots<Arrival<T>> slots,
      Host<T, OUT> host);

  /** When what is pending really falls due, of which the state may only hold a lower bound. */
  default long exactDue(KeyState state, Slots<Arrival<T>> slots) {
    return state.due();
  }

  /** Emits or decides all that is pending. */
  void release(KeyState state, Slots<Arrival<T>> slots, Host<T, OUT> host);
}
