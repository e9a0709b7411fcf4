package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.internal.runtime.RecordCopier;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.PartialPane;
import java.util.ArrayList;
import java.util.List;

/** A subtask's reservoir of one key and pane, in memory until it is shipped. */
final class LocalPane<T> {

  private final RecordCopier<T> copier;
  private final List<Held<Arrival<T>>> held = new ArrayList<>();
  private final StoredReservoir<Arrival<T>> reservoir;
  private final PartialPane.Kind kind;
  private long count;

  LocalPane(ReservoirMethod method, long seed, RecordCopier<T> copier, boolean announced) {
    kind = announced ? PartialPane.Kind.ANNOUNCED_RESERVOIR : PartialPane.Kind.RESERVOIR;

    this.copier = copier;
    reservoir =
        method.start(
            seed,
            new ListSlots<>(held) {
              @Override
              public void set(int slot, Held<Arrival<T>> record) {
                super.set(slot, copier.keep(record));
              }
            });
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
}
