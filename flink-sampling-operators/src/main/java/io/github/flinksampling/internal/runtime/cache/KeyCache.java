package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Bytes;
import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.types.RecordTypes;
import io.github.flinksampling.state.HeldSerializer;
import io.github.flinksampling.state.KeyStateSerializer;
import java.util.Objects;
import java.util.function.Function;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.metrics.Counter;
import org.jspecify.annotations.Nullable;

/**
 * One operator's keyed state, behind a bounded write-back cache that spares RocksDB a read and a
 * write for each record. {@link #writeOut} must be called from {@code snapshotState}, which Flink
 * calls before it takes the keyed state.
 *
 * <p>It is off where state already consists of objects: on the heap backend, and in BATCH mode,
 * where a change of the current key would also clear the state.
 */
@Internal
public final class KeyCache {
  private final KeyedStateStore store;
  private final @Nullable KeyedBackend backend;
  private final String signature;

  /** Null if the cache is off. */
  private final @Nullable Cells cells;

  /** Without a backend, it tries to find the one behind the store. */
  public KeyCache(
      KeyedStateStore store,
      @Nullable KeyedBackend given,
      RuntimeContext runtime,
      String signature,
      Function<String, Counter> counters) {
    this.signature = signature;
    this.store = store;
    long size = KeyedBackend.cacheSizeOf(runtime);
    backend = given == null && size > 0 ? KeyedBackend.behind(store) : given;
    cells =
        size > 0 && backend != null && backend.storesBytes()
            ? new Cells(backend, size, counters.apply("cacheEvictions"))
            : null;
  }

  public ValueState<KeyState> keyState() {
    ValueState<KeyState> state = store.getState(KeyStateSerializer.descriptor(signature));
    return cells == null ? state : new CachedValue(state, cells);
  }

  /** The states of a key's periods or panes, by time. */
  public KeyMap<Long, KeyState> statesByTime(String name) {
    MapState<Long, KeyState> state =
        store.getMapState(
            new MapStateDescriptor<>(
                name, RecordTypes.serializerOf(Types.LONG), new KeyStateSerializer(signature)));
    KeyMap<Long, KeyState> map = new BackendMap<>(state, pane -> {});
    return cells == null ? map : new CachedMap<>(map, cells, same -> same, KeyState::heapBytes);
  }

  /** A key's records, by their places. */
  public <P, T> KeyMap<P, Held<Arrival<T>>> held(
      String name, TypeInformation<P> places, TypeSerializer<T> records) {
    MapState<P, Held<Arrival<T>>> state = store.getMapState(descriptor(name, places, records));
    return cached(new BackendMap<>(state, pane -> {}), records);
  }

  /** A key's records, by their slots in the pane that is in use. For operators only. */
  public <T> KeyMap<Integer, Held<Arrival<T>>> heldByPane(String name, TypeSerializer<T> records)
      throws Exception {
    MapState<Integer, Held<Arrival<T>>> state =
        Objects.requireNonNull(backend)
            .mapByPane(RecordTypes.serializerOf(Types.LONG), descriptor(name, Types.INT, records));
    return cached(new BackendMap<>(state, KeyedBackend.paneChooser(state)), records);
  }

  private static <P, T> MapStateDescriptor<P, Held<Arrival<T>>> descriptor(
      String name, TypeInformation<P> places, TypeSerializer<T> records) {
    return new MapStateDescriptor<>(
        name, RecordTypes.serializerOf(places), new HeldSerializer<>(records));
  }

  private <P, T> KeyMap<P, Held<Arrival<T>>> cached(
      KeyMap<P, Held<Arrival<T>>> map, TypeSerializer<T> records) {
    if (cells == null) {
      return map;
    }
    Bytes<T> bytes = new Bytes<>(records);
    return new CachedMap<>(
        map, cells, held -> PackedArrival.pack(held, bytes), PackedArrival::bytesOf);
  }

  /** Gives the backend all that has changed. The cache keeps its contents. */
  public void writeOut() {
    if (cells != null) {
      cells.writeAll();
    }
  }
}
