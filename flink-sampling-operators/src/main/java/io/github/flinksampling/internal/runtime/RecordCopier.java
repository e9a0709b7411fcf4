package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.Arrival;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps held records apart from the objects that Flink reuses. It copies a record only if a sampler
 * keeps it, so a rejected one costs nothing.
 */
@Internal
public final class RecordCopier<T> {
  public final TypeSerializer<T> records;
  private final boolean copies;
  private final boolean laterStage;
  private @Nullable Arrival<T> borrowed;

  RecordCopier(TypeSerializer<T> records, boolean objectReuse, boolean laterStage) {
    this.laterStage = laterStage;
    this.records = records;
    this.copies = objectReuse && !records.isImmutableType();
  }

  /** The record, safe to change. */
  public T detached(T record) {
    return copies ? records.copy(record) : record;
  }

  /** Notes that the arrival's record still belongs to Flink, and returns the arrival. */
  public Arrival<T> borrow(Arrival<T> arrival) {
    if (copies) {
      borrowed = arrival;
    }
    return arrival;
  }

  /** What to store. */
  @SuppressWarnings("ReferenceEquality") // Only this very object is on loan.
  public Held<Arrival<T>> keep(Held<Arrival<T>> held) {
    return held.item() == borrowed ? held.withItem(held.item().copy(records)) : held;
  }

  /** What to emit: the user's record, safe to change, with the product of all stages. */
  public Sampled<T> release(Sampled<Arrival<T>> selected) {
    return release(selected, laterStage);
  }

  /** In a merge of a first stage's samples, the earlier probability is that stage's own. */
  private Sampled<T> release(Sampled<Arrival<T>> selected, boolean afterAnotherStage) {
    Arrival<T> arrival = selected.value();
    double probability = selected.probability() * arrival.prior;
    if (probability == 0) {
      throw new CorruptStateException("a held record's earlier probability is " + arrival.prior);
    }
    T record = detached(arrival.record());
    return afterAnotherStage
        ? Sampled.after(arrival.prior, arrival.keyDraws, record, selected.probability())
        : Sampled.of(record, probability, arrival.keyDraws);
  }

  /** What to emit for a whole sample. */
  public Sample<T> release(Sample<Arrival<T>> sample) {
    boolean later = laterStage || sample.comesFromASample();
    return sample.mapped(selected -> release(selected, later), later);
  }
}
