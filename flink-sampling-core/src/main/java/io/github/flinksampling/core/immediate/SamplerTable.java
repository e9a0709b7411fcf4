package io.github.flinksampling.core.immediate;

import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Samplers by key: open addressing, at most half full. A HashMap would box every record's key. */
final class SamplerTable {
  private static final int FIRST_CAPACITY = 16;

  private long[] keys;
  private @Nullable ImmediateSampler[] samplers;
  private int size;

  SamplerTable() {
    this(FIRST_CAPACITY);
  }

  private SamplerTable(int capacity) {
    keys = new long[capacity];
    samplers = new ImmediateSampler[capacity];
  }

  /** An empty table with room for as many. */
  SamplerTable emptyLike() {
    return new SamplerTable(keys.length);
  }

  int size() {
    return size;
  }

  @Nullable ImmediateSampler get(long key) {
    return samplers[slotOf(key)];
  }

  /** The key must be new. */
  void add(long key, ImmediateSampler sampler) {
    if (2 * size >= keys.length) {
      SamplerTable larger = new SamplerTable(2 * keys.length);
      forEach((known, itsKey) -> larger.add(itsKey, known));
      keys = larger.keys;
      samplers = larger.samplers;
    }
    int slot = slotOf(key);
    keys[slot] = key;
    samplers[slot] = sampler;
    size++;
  }

  void forEach(ObjLongConsumer<ImmediateSampler> action) {
    for (int slot = 0; slot < keys.length; slot++) {
      ImmediateSampler sampler = samplers[slot];
      if (sampler != null) {
        action.accept(sampler, keys[slot]);
      }
    }
  }

  private int slotOf(long key) {
    int slot = (int) ((key * 0x9e3779b97f4a7c15L) >>> Integer.SIZE) & (keys.length - 1);
    while (samplers[slot] != null && keys[slot] != key) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }
}
