package io.github.flinksampling.internal.cache;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.KeyStateSerializer;
import java.io.IOException;
import java.lang.reflect.Field;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.DefaultKeyedStateStore;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * A bounded write-back cache of one operator's keyed state, which spares RocksDB a read and a write
 * for each record. Its owner must call {@link #writeOut} from {@code snapshotState}, which Flink
 * calls before it takes the keyed state.
 *
 * <p>It is off where state already consists of objects: on the heap backend, and in BATCH mode,
 * where a change of the current key would also clear the state.
 */
@Internal
public final class KeyCache {
  private static final ConfigOption<MemorySize> SIZE =
      ConfigOptions.key("sampling.cache-size")
          .memoryType()
          .defaultValue(MemorySize.ofMebiBytes(32));

  private final KeyedStateStore store;
  private final DataOutputSerializer buffer = new DataOutputSerializer(64);

  /** Null if the cache is off. */
  private final @Nullable Cells cells;

  public KeyCache(KeyedStateStore store, RuntimeContext runtime, SamplingMetrics metrics) {
    this.store = store;
    long size =
        runtime instanceof StreamingRuntimeContext
            ? ((StreamingRuntimeContext) runtime).getJobConfiguration().get(SIZE).getBytes()
            : 0;
    KeyedStateBackend<?> backend = size == 0 ? null : backendOf(store);
    cells =
        backend != null && backend.isSafeToReuseKVState()
            ? new Cells(new CurrentKey(backend), size, metrics.group().counter("cacheEvictions"))
            : null;
  }

  /** To write another key's state takes the backend, which Flink hides from a process function. */
  private static @Nullable KeyedStateBackend<?> backendOf(KeyedStateStore store) {
    try {
      Field field = DefaultKeyedStateStore.class.getDeclaredField("keyedStateBackend");
      field.setAccessible(true);
      return (KeyedStateBackend<?>) field.get(store);
    } catch (ReflectiveOperationException | RuntimeException e) {
      Warnings.log(
          "A sampler cannot reach its state backend, and so runs without its cache. Its results are"
              + " the same, but on RocksDB it is much slower. Sample before the shuffle, or use the"
              + " heap backend. The cause: "
              + e);
      return null;
    }
  }

  public ValueState<KeyState> keyState(String signature) {
    ValueState<KeyState> state = store.getState(KeyStateSerializer.descriptor(signature));
    return cells == null ? state : new CachedValue(state, cells);
  }

  public <P, V> KeyMap<P, V> map(MapStateDescriptor<P, V> descriptor) {
    return over(store.getMapState(descriptor), descriptor);
  }

  /** For a map that the store cannot give, since it has a namespace for each pane. */
  public <P, V> KeyMap<P, V> over(MapState<P, V> state, MapStateDescriptor<P, V> descriptor) {
    TypeSerializer<V> values = descriptor.getValueSerializer();
    KeyMap<P, V> backend = new BackendMap<>(state);
    return cells == null ? backend : new CachedMap<>(backend, cells, v -> bytesOf(v, values));
  }

  /** Gives the backend all that has changed. The cache keeps its contents. */
  public void writeOut() {
    if (cells != null) {
      cells.writeAll();
    }
  }

  private <V> long bytesOf(V value, TypeSerializer<V> serializer) {
    if (value instanceof KeyState) {
      return CachedValue.bytesOf((KeyState) value);
    }
    buffer.clear();
    try {
      serializer.serialize(value, buffer);
    } catch (IOException e) {
      throw unchecked(e);
    }
    return buffer.length();
  }

  /** State may throw anything, but the core samplers that reach it declare nothing. */
  public static RuntimeException unchecked(Exception e) {
    return e instanceof RuntimeException
        ? (RuntimeException) e
        : new FlinkRuntimeException("Cannot reach a sampler's state", e);
  }
}
