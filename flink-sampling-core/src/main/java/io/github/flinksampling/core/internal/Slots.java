package io.github.flinksampling.core.internal;

import java.util.List;

/**
 * Where a sampler keeps its records: an array in plain Java, keyed state in Flink. Slots are
 * numbered from 0 without gaps, and the sampler remembers how many it uses. Each access may cost a
 * RocksDB call, so a sampler touches few slots per record, and none for one it rejects at once.
 *
 * @param <T> the type of the records
 */
@Internal
public interface Slots<T> {
  Held<T> get(int slot);

  /** Overwrites a slot, or appends if it is the first unused one. */
  void set(int slot, Held<T> held);

  /** The same for a record without balancing variables. */
  default void set(int slot, T item, long position, double weight, double mass) {
    set(slot, new Held<>(item, position, weight, mass, Held.NO_VARIABLES));
  }

  default void copy(int from, int to) {
    set(to, get(from));
  }

  default void setMass(int slot, double mass) {
    set(slot, get(slot).withMass(mass));
  }

  /** A new, modifiable list of all {@code used} slots. */
  List<Held<T>> readAll(int used);

  /** Frees all but the first {@code kept} of the {@code used} slots. */
  void truncate(int kept, int used);

  /** Replaces all {@code used} slots. */
  default void replaceAll(List<Held<T>> records, int used) {
    for (int slot = 0; slot < records.size(); slot++) {
      set(slot, records.get(slot));
    }
    if (records.size() < used) {
      truncate(records.size(), used);
    }
  }
}
