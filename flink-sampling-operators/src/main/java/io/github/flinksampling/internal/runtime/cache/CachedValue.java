package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.stored.KeyState;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.state.ValueState;
import org.jspecify.annotations.Nullable;

/** Each key's {@link KeyState}. As on the heap backend, a value is the stored object itself. */
final class CachedValue implements ValueState<KeyState> {
  private final ValueState<KeyState> backend;
  private final Cells cells;
  private final Map<Object, KeyCell> byKey = new HashMap<>();

  CachedValue(ValueState<KeyState> backend, Cells cells) {
    this.backend = backend;
    this.cells = cells;
  }

  /** Admits nothing, since an update nearly always follows. */
  @Override
  public @Nullable KeyState value() throws IOException {
    KeyCell cell = byKey.get(cells.keys.nameOfCurrentKey());
    return cell == null ? backend.value() : cell.value;
  }

  @Override
  public void update(@Nullable KeyState state) {
    Object key = cells.keys.nameOfCurrentKey();
    KeyCell cell = byKey.get(key);
    if (cell == null) {
      cell = new KeyCell(key);
      byKey.put(key, cell);
    }
    long heap = Cells.heapOf(state == null ? 0 : state.heapBytes()) + KeyedBackend.heapOf(key);
    cells.changed(cell, state, heap);
  }

  @Override
  public void clear() {
    update(null);
  }

  private final class KeyCell extends Cell<KeyState> {
    private final Object key;

    KeyCell(Object key) {
      this.key = key;
    }

    @Override
    Object key() {
      return key;
    }

    @Override
    void write() {
      BackendMap.reach(value == null ? backend::clear : () -> backend.update(value));
    }

    @Override
    void forget() {
      byKey.remove(key);
    }
  }
}
