package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.RecordTypes;
import io.github.flinksampling.internal.cache.KeyMap;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.HeldSerializer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * The current key's slots in a {@code MapState}, so that one record never rewrites the others.
 *
 * @param <P> the place of a slot in the map
 * @param <T> the type of the user's records
 */
@Internal
public final class StateSlots<P, T> implements Slots<Arrival<T>> {
  /** Up to this many slots, point lookups cost RocksDB less than an iterator. */
  private static final int FEW = 4;

  private final IntFunction<P> places;
  private final boolean ownsMap;
  private final KeyMap<P, Held<Arrival<T>>> state;
  private final RecordCopier<T> copier;

  private StateSlots(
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

  /** Slots that share their map with others. */
  static <P, T> Slots<Arrival<T>> within(
      KeyMap<P, Held<Arrival<T>>> state, IntFunction<P> places, RecordCopier<T> copier) {
    return new StateSlots<>(state, places, false, copier);
  }

  public static <T> MapStateDescriptor<Integer, Held<Arrival<T>>> descriptor(
      TypeSerializer<T> records) {
    return new MapStateDescriptor<>(
        "held", RecordTypes.serializerOf(Types.INT), new HeldSerializer<>(records));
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
