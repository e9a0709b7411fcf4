package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.window.PaneStore;
import io.github.flinksampling.internal.runtime.RecordCopier;
import io.github.flinksampling.internal.runtime.cache.KeyCache;
import io.github.flinksampling.internal.runtime.cache.KeyMap;
import io.github.flinksampling.internal.runtime.cache.StateSlots;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The current key's panes: their words in a map, and their records in a namespace each. */
final class StatePanes<T> implements PaneStore<Arrival<T>> {
  private final KeyMap<Long, KeyState> words;
  private final KeyMap<Integer, Held<Arrival<T>>> held;
  private final StateSlots<?, T> slots;

  StatePanes(KeyCache cache, RecordCopier<T> copier) throws Exception {
    words = cache.statesByTime("panes");
    held = cache.heldByPane(StateSlots.NAME, copier.records);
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
