package io.github.flinksampling.internal.runtime.cache;

import org.jspecify.annotations.Nullable;

/** Cells from the oldest to the newest. They hold the links, so any can leave without a search. */
final class CellQueue {
  @Nullable Cell<?> oldest;
  private @Nullable Cell<?> newest;

  /** The sum over the cells. */
  long heap;

  /** Takes the cell from wherever it is. */
  void append(Cell<?> cell) {
    leave(cell);
    cell.queue = this;
    cell.previous = newest;
    if (newest == null) {
      oldest = cell;
    } else {
      newest.next = cell;
    }
    newest = cell;
    heap += cell.heap;
  }

  static void leave(Cell<?> cell) {
    CellQueue queue = cell.queue;
    if (queue == null) {
      return;
    }
    if (cell.previous == null) {
      queue.oldest = cell.next;
    } else {
      cell.previous.next = cell.next;
    }
    if (cell.next == null) {
      queue.newest = cell.previous;
    } else {
      cell.next.previous = cell.previous;
    }
    queue.heap -= cell.heap;
    cell.queue = null;
    cell.previous = null;
    cell.next = null;
  }
}
