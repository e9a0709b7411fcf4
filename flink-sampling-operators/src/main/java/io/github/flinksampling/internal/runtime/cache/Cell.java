package io.github.flinksampling.internal.runtime.cache;

import org.jspecify.annotations.Nullable;

/** One entry of the state backend, held on the heap. */
abstract class Cell<V> {
  /** Null if the entry is yet to be removed from the backend. */
  @Nullable V value;

  /** The estimated heap that it takes. */
  long heap;

  /** How often it is still passed over when its turn to be evicted comes. */
  int lives;

  /** Null until the cache has admitted it, and once it is dropped. */
  @Nullable CellQueue queue;

  @Nullable Cell<?> previous;
  @Nullable Cell<?> next;

  /** From {@link KeyedBackend#nameOfCurrentKey}. */
  abstract Object key();

  /** Writes the value or its removal to the backend, whose current key is this one's. */
  abstract void write();

  /** The cache no longer holds it. */
  abstract void forget();
}
