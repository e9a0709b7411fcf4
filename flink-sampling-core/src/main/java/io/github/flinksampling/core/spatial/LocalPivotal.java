package io.github.flinksampling.core.spatial;

import io.github.flinksampling.core.internal.FixedPoint;
import io.github.flinksampling.core.internal.Generator;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** One draw of a local pivotal method (Grafström, Lundström and Schelin, 2012). */
final class LocalPivotal {
  private static final int DRAWN_AHEAD = 32;

  private final Generator generator;
  private final BitSet selected;

  /** By unit, as of the last indexing. */
  private final long[] massOfUnit;

  private Points indexed;
  private NeighbourIndex index;
  private Duels duels;

  /** Every undecided slot, and some decided ones. */
  private int[] candidates;

  /** Independent, uniform draws from the candidates; those before {@link #nextDrawn} are used. */
  private final int[] drawn = new int[DRAWN_AHEAD];

  private int nextDrawn = DRAWN_AHEAD;

  /** Takes the undecided units, and leaves at most one of them at each place. */
  LocalPivotal(Points points, double[] probabilities, Generator generator, BitSet selected) {
    this.generator = generator;
    this.selected = selected;
    massOfUnit = Arrays.stream(probabilities).mapToLong(FixedPoint::of).toArray();
    buildIndex(settleCoincident(points, massOfUnit, generator, selected));
  }

  private void buildIndex(Points points) {
    indexed = points;
    index = new NeighbourIndex(points);
    long[] masses = new long[points.size()];
    Arrays.setAll(masses, slot -> massOfUnit[points.unit(slot)]);
    duels = new Duels(points, masses, generator, selected);
    candidates = IntStream.range(0, points.size()).toArray();
  }

  /** Left in the index, k coincident units would be k ties in each of k searches. */
  private static Points settleCoincident(
      Points points, long[] massOfUnit, Generator generator, BitSet selected) {
    long[] masses = new long[points.size()];
    Duels duels = new Duels(points, masses, generator, selected);
    BitSet decided = new BitSet(points.size());
    Tessellation.inZOrder(
        points,
        (from, to) -> {
          if (to - from > 1) {
            for (int slot = from; slot < to; slot++) {
              masses[slot] = massOfUnit[points.unit(slot)];
            }
            duels.duelAmong(from, to);
            for (int slot = from; slot < to; slot++) {
              massOfUnit[points.unit(slot)] = masses[slot];
              decided.set(slot, masses[slot] == 0);
            }
          }
        });
    return points.filter(slot -> !decided.get(slot));
  }

  /**
   * LPM1. The paper tries random units until one is in a mutual pair, which takes quadratic time
   * where such pairs are rare, as on a line with growing gaps. Following a chain of nearest
   * neighbours always ends in one. A mutual pair stays mutual until it duels, so the order in which
   * pairs are found changes the design only in how it breaks ties of distance.
   */
  void duelMutualNeighbours() {
    int[] chain = new int[candidates.length];
    int length = 0;
    while (index.size() > 1) {
      if (length == 0) {
        chain[length++] = randomUndecided();
      }
      int last = chain[length - 1];
      index.findNearest(last);
      if (length > 1 && index.wasFound(chain[length - 2])) {
        duel(chain[length - 2], last);
        length -= 2;
      } else {
        chain[length++] = index.randomFound(generator);
      }
    }
    decideLast();
  }

  /** LPM2. */
  void duelRandomUnits() {
    while (index.size() > 1) {
      int slot = randomUndecided();
      index.findNearest(slot);
      duel(slot, index.randomFound(generator));
    }
    decideLast();
  }

  private void decideLast() {
    if (index.size() == 1) {
      // The draw may build a new index, with other slots and other duels.
      int last = randomUndecided();
      duels.decideAlone(last);
    }
  }

  /** Skipping the slots decided since they were drawn leaves all others equally likely. */
  private int randomUndecided() {
    while (true) {
      if (nextDrawn == drawn.length) {
        drawAhead();
      }
      int slot = drawn[nextDrawn++];
      if (index.contains(slot)) {
        return slot;
      }
    }
  }

  private void drawAhead() {
    // Searches slow down in a tree that is mostly empty. No caller holds a slot at this moment.
    if (index.size() < indexed.size() / 4) {
      for (int slot : candidates) {
        massOfUnit[indexed.unit(slot)] = duels.mass(slot);
      }
      buildIndex(indexed.filter(index::contains));
    } else if (candidates.length > index.size() + index.size() / 4) {
      candidates = Arrays.stream(candidates).filter(index::contains).toArray();
    }
    Arrays.setAll(drawn, i -> (int) generator.nextBelow(candidates.length));
    Arrays.setAll(drawn, i -> candidates[drawn[i]]);
    index.prefetch(drawn);
    duels.prefetch(drawn);
    nextDrawn = 0;
  }

  private void duel(int first, int second) {
    duels.duel(first, second);
    if (!duels.isUndecided(first)) {
      index.remove(first);
    }
    if (!duels.isUndecided(second)) {
      index.remove(second);
    }
  }
}
