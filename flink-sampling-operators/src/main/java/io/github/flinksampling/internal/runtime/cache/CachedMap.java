package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.internal.compat.KeyedBackend;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A map of which some entries are on the heap. Where a cell and the backend differ, it is right.
 */
final class CachedMap<P, V> implements KeyMap<P, V> {
  /** The heap that a key's hash map takes before it has entries. */
  private static final long SHELF_HEAP = 250;

  private final KeyMap<P, V> backend;
  private final Cells cells;
  private final UnaryOperator<V> pack;
  private final ToLongFunction<V> bytesOf;
  private final Map<Address, Shelf> shelves = new HashMap<>();
  private long pane;

  /** It holds values in their packed form, of which it can tell the size. */
  CachedMap(KeyMap<P, V> backend, Cells cells, UnaryOperator<V> pack, ToLongFunction<V> bytesOf) {
    this.pack = pack;
    this.backend = backend;
    this.cells = cells;
    this.bytesOf = bytesOf;
  }

  @Override
  public @Nullable V get(P place) {
    Address address = address();
    Shelf shelf = shelves.get(address);
    Cell<V> cell = shelf == null ? null : shelf.entries.get(place);
    if (cell != null) {
      return cell.value;
    }
    V value = shelf != null && shelf.complete ? null : backendAt(pane).get(place);
    if (value != null) {
      value = pack.apply(value);
      cells.loaded(shelfAt(address).cellAt(place), value, heapOf(value));
      cells.trim();
    }
    return value;
  }

  @Override
  public void put(P place, V value) {
    V packed = pack.apply(value);
    cells.changed(shelfAt(address()).cellAt(place), packed, heapOf(packed));
  }

  @Override
  public void remove(P place) {
    cells.changed(shelfAt(address()).cellAt(place), null, Cells.heapOf(0));
  }

  /** Admits what it reads only into free room, so that a large scan evicts nothing. */
  @Override
  public void forEach(BiConsumer<P, V> action) {
    Shelf shelf = shelfAt(address());
    shelf.entries.forEach(
        (place, cell) -> {
          if (cell.value != null) {
            action.accept(place, cell.value);
          }
        });
    if (!shelf.complete) {
      shelf.complete = true;
      backendAt(pane)
          .forEach(
              (place, value) -> {
                if (!shelf.entries.containsKey(place)) {
                  action.accept(place, value);
                  shelf.complete = shelf.complete && admitsFreely(shelf, place, pack.apply(value));
                }
              });
    }
    shelf.closeIfEmpty();
  }

  private boolean admitsFreely(Shelf shelf, P place, V value) {
    long heap = heapOf(value);
    if (heap > cells.room()) {
      return false;
    }
    cells.loaded(shelf.cellAt(place), value, heap);
    return true;
  }

  @Override
  public void clear() {
    Shelf shelf = shelves.get(address());
    if (shelf != null) {
      shelf.entries.values().forEach(CellQueue::leave);
      shelf.entries.clear();
      shelf.closeIfEmpty();
    }
    backendAt(pane).clear();
  }

  @Override
  public void usePane(long chosen) {
    pane = chosen;
  }

  private KeyMap<P, V> backendAt(long ofPane) {
    backend.usePane(ofPane);
    return backend;
  }

  private long heapOf(V value) {
    return Cells.heapOf(bytesOf.applyAsLong(value));
  }

  private Address address() {
    return new Address(cells.keys.nameOfCurrentKey(), pane);
  }

  private Shelf shelfAt(Address address) {
    Shelf shelf = shelves.get(address);
    if (shelf == null) {
      shelf = new Shelf(address);
      shelves.put(address, shelf);
      cells.addIndexHeap(shelf.heap());
    }
    return shelf;
  }

  /** The cells of one key's map. It lasts as long as it has any. */
  private final class Shelf {
    final Address address;
    final Map<P, Cell<V>> entries = new HashMap<>();

    /** Whether the backend has no entry that lacks a cell. */
    boolean complete;

    Shelf(Address address) {
      this.address = address;
    }

    long heap() {
      return SHELF_HEAP + KeyedBackend.heapOf(address.key);
    }

    Cell<V> cellAt(P place) {
      Cell<V> cell = entries.get(place);
      if (cell == null) {
        cell = new EntryCell(this, place);
        entries.put(place, cell);
      }
      return cell;
    }

    void closeIfEmpty() {
      if (entries.isEmpty()) {
        shelves.remove(address);
        cells.addIndexHeap(-heap());
      }
    }
  }

  private final class EntryCell extends Cell<V> {
    private final Shelf shelf;
    private final P place;

    EntryCell(Shelf shelf, P place) {
      this.shelf = shelf;
      this.place = place;
    }

    @Override
    Object key() {
      return shelf.address.key;
    }

    @Override
    void write() {
      if (value == null) {
        backendAt(shelf.address.pane).remove(place);
      } else {
        backendAt(shelf.address.pane).put(place, value);
      }
    }

    @Override
    void forget() {
      shelf.entries.remove(place);
      shelf.complete &= value == null;
      shelf.closeIfEmpty();
    }
  }

  private static final class Address {
    final Object key;
    final long pane;

    Address(Object key, long pane) {
      this.key = key;
      this.pane = pane;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Address
          && pane == ((Address) other).pane
          && key.equals(((Address) other).key);
    }

    @Override
    public int hashCode() {
      return key.hashCode() + Long.hashCode(pane * 0x9e3779b97f4a7c15L);
    }
  }
}
