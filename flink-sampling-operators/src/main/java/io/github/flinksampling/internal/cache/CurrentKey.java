package io.github.flinksampling.internal.cache;

import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * Names the backend's current key, and visits others. Two names are equal exactly if RocksDB takes
 * the keys for the same, which a key's own {@code equals} need not tell.
 */
final class CurrentKey {
  private final KeyedStateBackend<Object> backend;
  private final TypeSerializer<Object> serializer;
  private final DataOutputSerializer buffer = new DataOutputSerializer(64);

  /** Fixed at first use, since a later operator may change the key's object before we are done. */
  private @Nullable Object name;

  @SuppressWarnings("unchecked") // It is only given keys that it has had.
  CurrentKey(KeyedStateBackend<?> ofAnyKey) {
    backend = (KeyedStateBackend<Object>) ofAnyKey;
    serializer = backend.getKeySerializer().duplicate();
    backend.registerKeySelectionListener(key -> name = null);
  }

  Object name() {
    if (name == null) {
      Object key = backend.getCurrentKey();
      boolean plain = key instanceof String || key instanceof Integer || key instanceof Long;
      name = plain ? key : new Serialized(serializer.copy(key), bytesOf(key));
    }
    return name;
  }

  /** Makes a key the current one, unless it is. */
  @SuppressWarnings("ReferenceEquality") // An equal name only costs the switch.
  void switchTo(Object other) {
    if (other != name) {
      backend.setCurrentKey(other instanceof Serialized ? ((Serialized) other).key : other);
      name = other;
    }
  }

  /** The estimated heap that a name takes, beyond that of a number. */
  static long heapOf(Object name) {
    if (name instanceof Serialized) {
      return 96 + 3L * ((Serialized) name).bytes.length;
    }
    return name instanceof String ? 32 + 2L * ((String) name).length() : 0;
  }

  private byte[] bytesOf(Object key) {
    buffer.clear();
    try {
      serializer.serialize(key, buffer);
    } catch (IOException e) {
      throw KeyCache.unchecked(e);
    }
    return buffer.getCopyOfBuffer();
  }

  private static final class Serialized {
    final Object key;
    final byte[] bytes;

    Serialized(Object key, byte[] bytes) {
      this.key = key;
      this.bytes = bytes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Serialized && Arrays.equals(bytes, ((Serialized) other).bytes);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(bytes);
    }
  }
}
