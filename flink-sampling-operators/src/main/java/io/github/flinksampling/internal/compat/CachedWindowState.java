package io.github.flinksampling.internal.compat;

import io.github.flinksampling.internal.compat.CachedWindowOperator.HeapSize;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.internal.InternalAggregatingState;
import org.jspecify.annotations.Nullable;

/**
 * Windows' accumulators as objects, in front of a backend that stores bytes. Past its size it
 * writes out the least recently used, but never the one in use.
 */
final class CachedWindowState<K, W, IN, A, V> implements InternalAggregatingState<K, W, IN, A, V> {
  private static final int BYTES_PER_ENTRY = 200;

  /** Measuring an accumulator reads all of it, so it waits for a record per this many bytes. */
  private static final int BYTES_MEASURED_PER_RECORD = 50;

  private final InternalAggregatingState<K, W, IN, A, V> stored;
  private final AggregateFunction<IN, A, V> function;
  private final KeyedBackend backend;
  private final HeapSize<A> size;
  private final long mostBytes;

  /** By the name of the key and the window, in the order of use. */
  private final Map<List<Object>, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

  private long bytes;
  private @Nullable W window;

  CachedWindowState(
      InternalAggregatingState<K, W, IN, A, V> stored,
      AggregateFunction<IN, A, V> function,
      KeyedBackend backend,
      HeapSize<A> size,
      long mostBytes) {
    this.stored = stored;
    this.function = function;
    this.backend = backend;
    this.size = size;
    this.mostBytes = mostBytes;
  }

  @Override
  public void setCurrentNamespace(W namespace) {
    window = namespace;
  }

  @Override
  public void add(IN record) throws Exception {
    List<Object> place = placeOf(window());
    Entry entry = entries.get(place);
    if (entry == null) {
      A found = storedAt(window()).getInternal();
      entry =
          new Entry(place.get(0), window(), found == null ? function.createAccumulator() : found);
      entries.put(place, entry);
    }
    entry.accumulator = function.add(record, entry.accumulator);
    entry.unwritten = true;
    if (++entry.records >= entry.nextMeasured) {
      bytes -= entry.bytes;
      entry.bytes = BYTES_PER_ENTRY + KeyedBackend.heapOf(entry.key) + size.of(entry.accumulator);
      // A young window may grow with every record, so it is measured whenever those have doubled.
      entry.nextMeasured =
          entry.records + Math.min(entry.records, entry.bytes / BYTES_MEASURED_PER_RECORD);
      bytes += entry.bytes;
      makeRoom(entry.key);
    }
  }

  private void makeRoom(Object currentKey) throws Exception {
    if (bytes > mostBytes) {
      for (Iterator<Entry> oldest = entries.values().iterator();
          bytes > mostBytes && entries.size() > 1; ) {
        Entry entry = oldest.next();
        write(entry);
        bytes -= entry.bytes;
        oldest.remove();
      }
      backend.switchTo(currentKey);
    }
  }

  @Override
  public V get() throws Exception {
    Entry entry = entries.get(placeOf(window()));
    return entry == null ? storedAt(window()).get() : function.getResult(entry.accumulator);
  }

  @Override
  public void clear() {
    drop(window());
    storedAt(window()).clear();
  }

  @Override
  public void mergeNamespaces(W target, Collection<W> sources) throws Exception {
    // A session that only grows has no sources.
    if (!sources.isEmpty()) {
      for (W source : sources) {
        handOver(source);
      }
      handOver(target).mergeNamespaces(target, sources);
    }
  }

  /** Gives the backend all that has changed. The cache keeps its contents. */
  void writeAll() throws Exception {
    for (Entry entry : entries.values()) {
      write(entry);
    }
  }

  /** Leaves a window of the current key to the backend. */
  private InternalAggregatingState<K, W, IN, A, V> handOver(W which) throws Exception {
    Entry entry = drop(which);
    if (entry != null && entry.unwritten) {
      storedAt(which).updateInternal(entry.accumulator);
    }
    return storedAt(which);
  }

  private @Nullable Entry drop(W which) {
    Entry entry = entries.remove(placeOf(which));
    bytes -= entry == null ? 0 : entry.bytes;
    return entry;
  }

  private void write(Entry entry) throws Exception {
    if (entry.unwritten) {
      backend.switchTo(entry.key);
      storedAt(entry.window).updateInternal(entry.accumulator);
      entry.unwritten = false;
    }
  }

  private InternalAggregatingState<K, W, IN, A, V> storedAt(W which) {
    stored.setCurrentNamespace(which);
    return stored;
  }

  private List<Object> placeOf(W which) {
    return List.of(backend.nameOfCurrentKey(), which);
  }

  private W window() {
    return Objects.requireNonNull(window);
  }

  @Override
  public A getInternal() throws Exception {
    return handOver(window()).getInternal();
  }

  @Override
  public void updateInternal(A accumulator) throws Exception {
    handOver(window()).updateInternal(accumulator);
  }

  @Override
  public TypeSerializer<K> getKeySerializer() {
    return stored.getKeySerializer();
  }

  @Override
  public TypeSerializer<W> getNamespaceSerializer() {
    return stored.getNamespaceSerializer();
  }

  @Override
  public TypeSerializer<A> getValueSerializer() {
    return stored.getValueSerializer();
  }

  @Override
  public byte[] getSerializedValue(
      byte[] place, TypeSerializer<K> keys, TypeSerializer<W> windows, TypeSerializer<A> values) {
    throw new UnsupportedOperationException("A window's cached state cannot be queried");
  }

  @Override
  public StateIncrementalVisitor<K, W, A> getStateIncrementalVisitor(int records) {
    throw new UnsupportedOperationException("A window's cached state has no time to live");
  }

  private final class Entry {
    final Object key;
    final W window;
    A accumulator;
    boolean unwritten;
    long bytes;
    long records;
    long nextMeasured;

    Entry(Object key, W window, A accumulator) {
      this.key = key;
      this.window = window;
      this.accumulator = accumulator;
    }
  }
}
