package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.PartialPane;
import java.util.ArrayList;
import java.util.List;

/** A subtask's reservoir of one key and pane, in memory until it is shipped. */
final class LocalPane<T> implements Slots<Arrival<T>> {

  private final RecordCopier<T> copier;
  private final List<Held<Arrival<T>>> held = new ArrayList<>();
  private final ListSlots<Arrival<T>> slots = new ListSlots<>(held);
  private final StoredReservoir<Arrival<T>> reservoir;
  private final PartialPane.Kind kind;
  private long count;

  LocalPane(ReservoirMethod method, long seed, RecordCopier<T> copier, boolean announced) {
    kind = announced ? PartialPane.Kind.ANNOUNCED_RESERVOIR : PartialPane.Kind.RESERVOIR;

    this.copier = copier;
    reservoir = method.start(seed, this);
  }

  void add(Arrival<T> arrival, double weight, double[] values) {
    reservoir.add(copier.borrow(arrival), weight, values);
    count++;
  }

  int heldCount() {
    return held.size();
  }

  <K> PartialPane<K, T> pack(K key) {
    return new PartialPane<>(kind, key, count, reservoir.save(), held);
  }

  @Override
  public Held<Arrival<T>> get(int slot) {
    return slots.get(slot);
  }

  @Override
  public void set(int slot, Held<Arrival<T>> record) {
    slots.set(slot, copier.keep(record));
  }

  @Override
  public List<Held<Arrival<T>>> readAll(int used) {
    return slots.readAll(used);
  }

  @Override
  public void truncate(int kept, int used) {
    slots.truncate(kept, used);
  }
}
