package io.github.flinksampling.internal.cache;

import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.runtime.state.internal.InternalKvState;
import org.jspecify.annotations.Nullable;

/** A map that goes straight to the state backend. */
final class BackendMap<P, V> implements KeyMap<P, V> {
  private final MapState<P, V> state;

  /** Cast once: on JDK 17, casting one class to two interfaces by turns is slow. */
  private final @Nullable InternalKvState<?, Long, ?> namespaces;

  @SuppressWarnings("unchecked") // Only state whose namespaces are panes is asked for one.
  BackendMap(MapState<P, V> state) {
    this.state = state;
    namespaces = state instanceof InternalKvState ? (InternalKvState<?, Long, ?>) state : null;
  }

  @Override
  public @Nullable V get(P place) {
    try {
      return state.get(place);
    } catch (Exception e) {
      throw KeyCache.unchecked(e);
    }
  }

  @Override
  public void put(P place, V value) {
    try {
      state.put(place, value);
    } catch (Exception e) {
      throw KeyCache.unchecked(e);
    }
  }

  @Override
  public void remove(P place) {
    try {
      state.remove(place);
    } catch (Exception e) {
      throw KeyCache.unchecked(e);
    }
  }

  @Override
  public void forEach(BiConsumer<P, V> action) {
    try {
      for (Map.Entry<P, V> entry : state.entries()) {
        action.accept(entry.getKey(), entry.getValue());
      }
    } catch (Exception e) {
      throw KeyCache.unchecked(e);
    }
  }

  @Override
  public void clear() {
    state.clear();
  }

  @Override
  public void usePane(long pane) {
    Objects.requireNonNull(namespaces).setCurrentNamespace(pane);
  }
}
