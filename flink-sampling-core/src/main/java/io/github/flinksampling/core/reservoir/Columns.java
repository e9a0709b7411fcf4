package io.github.flinksampling.core.reservoir;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Slots in memory for records without balancing variables, with an array for each field. A pivotal
 * reservoir passes over its whole buffer often, and an object for each record would double its
 * time.
 */
final class Columns<T> implements Slots<T> {
  private Object[] items;
  private long[] positions;
  private double[] weights;
  private double[] masses;

  Columns(int capacity) {
    items = new Object[capacity];
    positions = new long[capacity];
    weights = new double[capacity];
    masses = new double[capacity];
  }

  /** The slots themselves if they are columns, else a copy of those in use. */
  static <T> Columns<T> of(Slots<T> slots, int used) {
    if (slots instanceof Columns) {
      return (Columns<T>) slots;
    }
    List<Held<T>> records = slots.readAll(used);
    Columns<T> columns = new Columns<>(used);
    for (int slot = 0; slot < used; slot++) {
      columns.set(slot, records.get(slot));
    }
    return columns;
  }

  @SuppressWarnings("unchecked") // Only a T is ever stored.
  T item(int slot) {
    return (T) items[slot];
  }

  long position(int slot) {
    return positions[slot];
  }

  double weight(int slot) {
    return weights[slot];
  }

  double mass(int slot) {
    return masses[slot];
  }

  @Override
  public Held<T> get(int slot) {
    return new Held<>(item(slot), positions[slot], weights[slot], masses[slot], Held.NO_VARIABLES);
  }

  @Override
  public void set(int slot, Held<T> held) {
    set(slot, held.item(), held.position(), held.weight(), held.mass());
  }

  @Override
  public void set(int slot, T item, long position, double weight, double mass) {
    if (slot == items.length) {
      grow();
    }
    items[slot] = item;
    positions[slot] = position;
    weights[slot] = weight;
    masses[slot] = mass;
  }

  @Override
  public void copy(int from, int to) {
    set(to, item(from), positions[from], weights[from], masses[from]);
  }

  @Override
  public void setMass(int slot, double mass) {
    masses[slot] = mass;
  }

  @Override
  public List<Held<T>> readAll(int used) {
    List<Held<T>> records = new ArrayList<>(used);
    for (int slot = 0; slot < used; slot++) {
      records.add(get(slot));
    }
    return records;
  }

  @Override
  public void truncate(int kept, int used) {
    Arrays.fill(items, kept, used, null);
  }

  private void grow() {
    int capacity = items.length + items.length / 2 + 4;
    items = Arrays.copyOf(items, capacity);
    positions = Arrays.copyOf(positions, capacity);
    weights = Arrays.copyOf(weights, capacity);
    masses = Arrays.copyOf(masses, capacity);
  }
}
