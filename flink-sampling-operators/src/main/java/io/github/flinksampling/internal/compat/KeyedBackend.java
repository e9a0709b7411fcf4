package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.runtime.state.DefaultKeyedStateStore;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.internal.InternalKvState;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.jspecify.annotations.Nullable;

/**
 * The backend of keyed state. Flink's public API can neither write another key's state, which a
 * cache must, nor give each pane a map of its own.
 */
@Internal
public final class KeyedBackend {
  private static final ConfigOption<MemorySize> CACHE_SIZE =
      ConfigOptions.key("sampling.cache-size")
          .memoryType()
          .defaultValue(MemorySize.ofMebiBytes(32));

  private final KeyedStateBackend<Object> backend;
  private final Bytes<Object> bytes;

  /** Fixed at first use, since a later operator may change the key's object before we are done. */
  private @Nullable Object name;

  @SuppressWarnings("unchecked") // It is only given keys that it has had.
  private KeyedBackend(Object ofAnyKey) {
    backend = (KeyedStateBackend<Object>) ofAnyKey;
    bytes = new Bytes<>(backend.getKeySerializer());
    if (backend.isSafeToReuseKVState()) {
      backend.registerKeySelectionListener(key -> name = null);
    }
  }

  public static KeyedBackend of(AbstractStreamOperator<?> operator) {
    return new KeyedBackend(operator.getKeyedStateBackend());
  }

  /** For a plain process function, from which Flink hides it. Null if it cannot be read. */
  public static @Nullable KeyedBackend behind(KeyedStateStore store) {
    try {
      return new KeyedBackend(
          Reflection.readerOf(DefaultKeyedStateStore.class, "keyedStateBackend").apply(store));
    } catch (RuntimeException e) {
      Warnings.log(
          "A sampler cannot reach its state backend, and so runs without its cache. Its results are"
              + " the same, but on RocksDB it is much slower. Write sampler.applyTo(stream) instead"
              + " of stream.process(sampler). The cause: "
              + e);
      return null;
    }
  }

  /** In bytes, from the job's settings, which no public method gives a function. */
  public static long cacheSizeOf(RuntimeContext runtime) {
    Configuration settings =
        runtime instanceof StreamingRuntimeContext
            ? ((StreamingRuntimeContext) runtime).getJobConfiguration()
            : new Configuration();
    return settings.get(CACHE_SIZE).getBytes();
  }

  /** False on the heap backend and in BATCH mode, where state consists of objects. */
  public boolean storesBytes() {
    return backend.isSafeToReuseKVState();
  }

  public Object copyOfCurrentKey() {
    return backend.getKeySerializer().copy(backend.getCurrentKey());
  }

  /**
   * Names the current key, by its bytes unless it is text or an integer. Two names are equal
   * exactly if RocksDB takes the keys for the same, which a key's own {@code equals} need not tell.
   */
  public Object nameOfCurrentKey() {
    if (name == null) {
      Object key = backend.getCurrentKey();
      boolean plain = key instanceof String || key instanceof Integer || key instanceof Long;
      name = plain ? key : ByteBuffer.wrap(bytes.of(key));
    }
    return name;
  }

  /** Makes a key the current one, unless it is. */
  @SuppressWarnings({"ReferenceEquality", "ByteBufferBackingArray"}) // It wraps a whole array.
  public void switchTo(Object other) {
    if (other != name) {
      backend.setCurrentKey(
          other instanceof ByteBuffer ? bytes.valueOf(((ByteBuffer) other).array()) : other);
      name = other;
    }
  }

  /** The heap that a name takes at most, beyond that of a number. */
  public static long heapOf(Object name) {
    if (name instanceof ByteBuffer) {
      return 72L + ((ByteBuffer) name).capacity();
    }
    return name instanceof String ? 32 + 2L * ((String) name).length() : 0;
  }

  /** A map for each key and pane. {@link #paneChooser} says which one is meant. */
  public <P, V> MapState<P, V> mapByPane(
      TypeSerializer<Long> panes, MapStateDescriptor<P, V> descriptor) throws Exception {
    return backend.getPartitionedState(0L, panes, descriptor);
  }

  /** Casts once: on JDK 17, casting one class to two interfaces by turns is slow. */
  @SuppressWarnings("unchecked") // The map's namespaces are panes.
  public static LongConsumer paneChooser(MapState<?, ?> mapByPane) {
    return ((InternalKvState<?, Long, ?>) mapByPane)::setCurrentNamespace;
  }
}
