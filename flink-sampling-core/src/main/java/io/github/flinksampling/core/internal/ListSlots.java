package io.github.flinksampling.core.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * Slots in memory.
 *
 * @param <T> the type of the records
 */
@Internal
public class ListSlots<T> implements Slots<T> {
  private final List<Held<T>> records;

  public ListSlots() {
    this(new ArrayList<>());
  }

  /** Works on the given list in place. */
  public ListSlots(List<Held<T>> records) {
    this.records = records;
  }

  @Override
  public Held<T> get(int slot) {
    if (slot >= records.size()) {
      throw new CorruptStateException("slot " + slot + " is empty");
    }
    return records.get(slot);
  }

  @Override
  public void set(int slot, Held<T> held) {
    if (slot < records.size()) {
      records.set(slot, held);
    } else if (slot == records.size()) {
      records.add(held);
    } else {
      throw new CorruptStateException("slot " + records.size() + " is empty");
    }
  }

  @Override
  public List<Held<T>> readAll(int used) {
    if (used != records.size()) {
      throw new CorruptStateException(records.size() + " records where " + used + " belong");
    }
    return new ArrayList<>(records);
  }

  @Override
  public void truncate(int kept, int used) {
    records.subList(Math.min(kept, records.size()), records.size()).clear();
  }
}
