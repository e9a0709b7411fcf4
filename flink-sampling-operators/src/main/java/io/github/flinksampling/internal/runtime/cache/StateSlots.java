package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.internal.runtime.RecordCopier;
import io.github.flinksampling.internal.stored.Arrival;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/** The current key's slots in a {@code MapState}, so that one record never rewrites the others. */
@Internal
public final class StateSlots<P, T> implements Slots<Arrival<T>> {
  public static final String NAME = "held";

  /** Up to this many slots, point lookups cost RocksDB less than an iterator. */
  private static final int FEW = 4;

  private final IntFunction<P> places;
  private final boolean ownsMap;
  private final KeyMap<P, Held<Arrival<T>>> state;
  private final RecordCopier<T> copier;

  /** Unless they own the map, they share it with other slots. */
  public StateSlots(
      KeyMap<P, Held<Arrival<T>>> state,
      IntFunction<P> places,
      boolean ownsMap,
      RecordCopier<T> copier) {
    this.state = state;
    this.places = places;
    this.ownsMap = ownsMap;
    this.copier = copier;
  }

  public static <T> StateSlots<Integer, T> of(
      KeyMap<Integer, Held<Arrival<T>>> state, RecordCopier<T> copier) {
    return new StateSlots<>(state, slot -> slot, true, copier);
  }

  @Override
  public Held<Arrival<T>> get(int slot) {
    Held<Arrival<T>> held = state.get(places.apply(slot));
    if (held == null) {
      throw new CorruptStateException("slot " + slot + " is empty");
    }
    return held;
  }

  @Override
  public void set(int slot, Held<Arrival<T>> held) {
    state.put(places.apply(slot), copier.keep(held));
  }

  @Override
  public List<Held<Arrival<T>>> readAll(int used) {
    List<Held<Arrival<T>>> records = new ArrayList<>(Collections.nCopies(used, null));
    if (ownsMap && used > FEW) {
      scanInto(records);
    }
    for (int slot = 0; slot < used; slot++) {
      if (records.get(slot) == null) {
        records.set(slot, get(slot));
      }
    }
    return records;
  }

  private void scanInto(List<Held<Arrival<T>>> records) {
    state.forEach(
        (place, held) -> {
          int slot = (Integer) place;
          if (slot >= 0 && slot < records.size()) {
            records.set(slot, held);
          }
        });
  }

  @Override
  public void truncate(int kept, int used) {
    for (int slot = kept; slot < used; slot++) {
      state.remove(places.apply(slot));
    }
  }

  /** Frees all slots. */
  public void clear() {
    state.clear();
  }
}
