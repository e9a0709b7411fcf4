package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.internal.compat.KeyedBackend;
import org.apache.flink.metrics.Counter;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an operator's cells within their bounds. A changed cell waits its turn to be written, and
 * then its turn to be evicted. Nearly every use changes a cell, so that is the order of last use. A
 * cell that comes back earns further turns, or rare keys would push out frequent ones.
 */
final class Cells {
  /** The heap that a cell takes with its entry in a hash map and the objects around its value. */
  private static final long OVERHEAD = 180;

  /** One part in so many may be unwritten, which bounds the work of a checkpoint. */
  private static final int UNWRITTEN_PART = 6;

  private static final int MOST_LIVES = 3;

  final KeyedBackend keys;
  private final long capacity;
  private final Counter evictions;
  private final CellQueue written = new CellQueue();
  private final CellQueue unwritten = new CellQueue();

  /** What the maps take besides their cells. */
  private long indexHeap;

  Cells(KeyedBackend keys, long capacity, Counter evictions) {
    this.keys = keys;
    this.capacity = capacity;
    this.evictions = evictions;
  }

  /** The estimated heap of a cell whose value has so many bytes of its own. */
  static long heapOf(long bytes) {
    return OVERHEAD + bytes;
  }

  /** Admits a value that the backend has. {@link #trim} must follow. */
  <V> void loaded(Cell<V> cell, V value, long heap) {
    cell.value = value;
    cell.heap = heap;
    written.append(cell);
  }

  /** Notes a value that the backend lacks, or with null a removal. */
  @SuppressWarnings("ReferenceEquality") // There are only two queues.
  <V> void changed(Cell<V> cell, @Nullable V value, long heap) {
    if (cell.value != value) {
      cell.value = value;
    }
    if (cell.queue != unwritten || cell.heap != heap) {
      if (cell.queue == written && cell.lives < MOST_LIVES) {
        cell.lives++;
      }
      CellQueue.leave(cell);
      cell.heap = heap;
      unwritten.append(cell);
      trim();
    }
  }

  void addIndexHeap(long heap) {
    indexHeap += heap;
  }

  /** What could be admitted without an eviction. */
  long room() {
    return capacity - written.heap - unwritten.heap - indexHeap;
  }

  /** Writes and evicts until the bounds hold. The current key is the same afterwards. */
  void trim() {
    Object key = keys.nameOfCurrentKey();
    while (unwritten.heap > capacity / UNWRITTEN_PART) {
      writeOldest();
    }
    while (room() < 0) {
      Cell<?> oldest = written.oldest;
      if (oldest != null && oldest.lives > 0) {
        oldest.lives--;
        written.append(oldest);
      } else if (oldest != null) {
        drop(oldest);
        evictions.inc();
      } else if (!writeOldest()) {
        break;
      }
    }
    keys.switchTo(key);
  }

  /** Flink sets the current key anew before each record and timer. */
  void writeAll() {
    boolean more = true;
    while (more) {
      more = writeOldest();
    }
  }

  private boolean writeOldest() {
    Cell<?> cell = unwritten.oldest;
    if (cell == null) {
      return false;
    }
    keys.switchTo(cell.key());
    cell.write();
    if (cell.value == null) {
      drop(cell);
    } else {
      written.append(cell);
    }
    return true;
  }

  private static void drop(Cell<?> cell) {
    CellQueue.leave(cell);
    cell.forget();
  }
}
