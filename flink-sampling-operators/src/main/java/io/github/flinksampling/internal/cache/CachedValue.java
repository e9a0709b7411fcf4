package io.github.flinksampling.internal.cache;

import io.github.flinksampling.state.KeyState;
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

  static long bytesOf(KeyState state) {
    return (long) Long.BYTES * state.words().length;
  }

  /** Admits nothing, since an update nearly always follows. */
  @Override
  public @Nullable KeyState value() throws IOException {
    KeyCell cell = byKey.get(cells.currentKey.name());
    return cell == null ? backend.value() : cell.value;
  }

  @Override
  public void update(@Nullable KeyState state) {
    Object key = cells.currentKey.name();
    KeyCell cell = byKey.get(key);
    if (cell == null) {
      cell = new KeyCell(key);
      byKey.put(key, cell);
    }
    long heap = Cells.heapOf(state == null ? 0 : bytesOf(state)) + CurrentKey.heapOf(key);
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
      try {
        if (value == null) {
          backend.clear();
        } else {
          backend.update(value);
        }
      } catch (IOException e) {
        throw KeyCache.unchecked(e);
      }
    }

    @Override
    void forget() {
      byKey.remove(key);
    }
  }
}
