package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.window.PaneStore;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.RecordTypes;
import io.github.flinksampling.internal.cache.KeyCache;
import io.github.flinksampling.internal.cache.KeyMap;
import io.github.flinksampling.internal.host.StateSlots;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.KeyStateSerializer;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.jspecify.annotations.Nullable;

/** The current key's panes: their words in a map, and their records in a namespace each. */
final class StatePanes<T> implements PaneStore<Arrival<T>> {
  private final KeyMap<Long, KeyState> words;
  private final KeyMap<Integer, Held<Arrival<T>>> held;
  private final StateSlots<?, T> slots;

  StatePanes(
      KeyedStateBackend<?> backend,
      KeyCache cache,
      String signature,
      TypeSerializer<T> records,
      RecordCopier<T> copier)
      throws Exception {
    TypeSerializer<Long> panes = RecordTypes.serializerOf(Types.LONG);
    words = cache.map(new MapStateDescriptor<>("panes", panes, new KeyStateSerializer(signature)));
    MapStateDescriptor<Integer, Held<Arrival<T>>> descriptor = StateSlots.descriptor(records);
    held = cache.over(backend.getPartitionedState(0L, panes, descriptor), descriptor);
    slots = StateSlots.of(held, copier);
  }

  @Override
  public long @Nullable [] words(long pane) {
    KeyState state = words.get(pane);
    return state == null ? null : state.words();
  }

  @Override
  public void put(long pane, long[] saved) {
    words.put(pane, new KeyState(saved));
  }

  @Override
  public Slots<Arrival<T>> slots(long pane) {
    held.usePane(pane);
    return slots;
  }

  @Override
  public void remove(long pane) {
    held.usePane(pane);
    slots.clear();
    words.remove(pane);
  }

  @Override
  public NavigableMap<Long, long[]> all() {
    NavigableMap<Long, long[]> all = new TreeMap<>();
    words.forEach((pane, state) -> all.put(pane, state.words()));
    return all;
  }
}
