package io.github.flinksampling.core.reservoir;

import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.internal.Threshold;
import java.util.ArrayList;
import java.util.List;

/** A pivotal reservoir's records in stream order. Valid until its slots change. */
final class PivotalBuffer<T> {
  final Columns<T> columns;

  /** The slots in use, in stream order. */
  final int[] order;

  private final int survivor;
  private final double survivorMass;

  /** A survivor, if its mass is positive, has the last slot. */
  PivotalBuffer(Slots<T> slots, int used, double survivorMass) {
    this.survivorMass = survivorMass;
    survivor = survivorMass > 0 ? used - 1 : -1;
    columns = Columns.of(slots, used);
    order = inStreamOrder(columns, used);
  }

  double mass(int slot) {
    return slot == survivor ? survivorMass : columns.mass(slot);
  }

  /**
   * Only a survivor is ever overtaken, and one at a time, so a single pass from the end sorts. It
   * chooses by arithmetic, since the processor could not foresee a branch.
   */
  private static int[] inStreamOrder(Columns<?> columns, int used) {
    int[] order = new int[used];
    if (used == 0) {
      return order;
    }
    int earliest = used - 1;
    long least = columns.position(earliest);
    for (int slot = earliest - 1; slot >= 0; slot--) {
      long lead = columns.position(slot) - least;
      long isEarlier = lead >> 63;
      int step = (slot - earliest) & (int) isEarlier;
      order[slot + 1] = slot - step;
      earliest += step;
      least += lead & isEarlier;
    }
    order[0] = earliest;
    return order;
  }

  List<Held<T>> all() {
    List<Held<T>> records = new ArrayList<>(order.length);
    for (int slot : order) {
      records.add(at(slot, mass(slot)));
    }
    return records;
  }

  /** The mass from which one of these records, more than {@code size}, is certain. */
  double thresholdFor(int size) {
    double[] masses = new double[order.length];
    for (int rank = 0; rank < masses.length; rank++) {
      masses[rank] = mass(order[rank]);
    }
    double raised = Threshold.solve(masses, size);
    if (!(raised >= Double.MIN_NORMAL / size && raised <= Double.MAX_VALUE)) {
      throw new CorruptStateException("a reservoir's masses give the threshold " + raised);
    }
    return raised;
  }

  /** {@link Ids} draws the design of the duels, at a third of their cost. */
  List<Held<T>> select(int size, double raised, Generator draws) {
    List<Held<T>> selected = new ArrayList<>(size);
    // The probabilities miss n by a rounding error, which is then the chance of a second attempt.
    while (selected.size() != size) {
      selected.clear();
      Ids ids = new Ids(draws.nextLong());
      for (int slot : order) {
        double mass = mass(slot);
        if (mass >= raised) {
          selected.add(at(slot, mass));
        } else if (ids.offer(mass / raised)) {
          selected.add(at(slot, raised));
        }
      }
    }
    return selected;
  }

  private Held<T> at(int slot, double mass) {
    return new Held<>(
        columns.item(slot), columns.position(slot), columns.weight(slot), mass, Held.NO_VARIABLES);
  }
}
