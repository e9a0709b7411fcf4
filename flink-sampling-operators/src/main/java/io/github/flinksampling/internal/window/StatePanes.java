package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.window.PaneStore;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.RecordTypes;
import io.github.flinksampling.internal.host.StateSlots;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.KeyStateSerializer;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.internal.InternalKvState;
import org.jspecify.annotations.Nullable;

/** The current key's panes: their words in a map, and their records in a namespace each. */
final class StatePanes<T> implements PaneStore<Arrival<T>> {
  private final MapState<Long, KeyState> words;
  private final InternalKvState<?, Long, ?> namespaces;
  private final StateSlots<?, T> slots;

  @SuppressWarnings("unchecked") // All keyed state is internal state; this has the namespace given.
  StatePanes(
      KeyedStateBackend<?> backend,
      String signature,
      TypeSerializer<T> records,
      RecordCopier<T> copier)
      throws Exception {
    words =
        backend.getPartitionedState(
            VoidNamespace.INSTANCE,
            VoidNamespaceSerializer.INSTANCE,
            new MapStateDescriptor<>(
                "panes", RecordTypes.serializerOf(Types.LONG), new KeyStateSerializer(signature)));
    MapState<Integer, Held<Arrival<T>>> held =
        backend.getPartitionedState(
            0L, RecordTypes.serializerOf(Types.LONG), StateSlots.descriptor(records));
    namespaces = (InternalKvState<?, Long, ?>) held;
    slots = StateSlots.of(held, copier);
  }

  @Override
  public long @Nullable [] words(long pane) {
    try {
      KeyState state = words.get(pane);
      return state == null ? null : state.words();
    } catch (Exception e) {
      throw StateSlots.unchecked(e);
    }
  }

  @Override
  public void put(long pane, long[] saved) {

    try {
      words.put(pane, new KeyState(saved));
    } catch (Exception e) {
      throw StateSlots.unchecked(e);
    }
  }

  @Override
  public Slots<Arrival<T>> slots(long pane) {
    namespaces.setCurrentNamespace(pane);
    return slots;
  }

  @Override
  public void remove(long pane) {
    namespaces.setCurrentNamespace(pane);
    slots.clear();
    try {
      words.remove(pane);
    } catch (Exception e) {
      throw StateSlots.unchecked(e);
    }
  }

  @Override
  public NavigableMap<Long, long[]> all() {
    NavigableMap<Long, long[]> all = new TreeMap<>();
    try {
      words.entries().forEach(entry -> all.put(entry.getKey(), entry.getValue().words()));
    } catch (Exception e) {
      throw StateSlots.unchecked(e);
    }
    return all;
  }
}
