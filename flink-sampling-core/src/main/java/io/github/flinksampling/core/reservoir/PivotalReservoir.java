package io.github.flinksampling.core.reservoir;

import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.internal.Threshold;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A reservoir with the probabilities of {@link ChaoReservoir} and a sample spread evenly over the
 * stream: Tillé's block reservoir (2019), with the ordered pivotal method as its step.
 *
 * <p>Arrivals duel at the current threshold, and the winners fill a buffer. When that is full, and
 * on a copy when the sample is read, the threshold is raised and the buffer duels in stream order.
 *
 * <p>Holds up to 4n + 1 records. A rejected record costs an addition and a comparison, and an
 * accepted one O(1), amortised.
 *
 * <p>The saved words are:
 *
 * <pre>
 * 0  the generator
 * 1  the count
 * 2  the total weight (double)
 * 3  how many winners there are
 * 4  the threshold (double)
 * 5  the survivor's mass (double), or 0 if there is none
 * 6  the mass up to which the survivor is safe (double)
 * </pre>
 *
 * @param <T> the type of the records
 */
public final class PivotalReservoir<T> extends AbstractReservoir<T> implements Reservoir<T> {
  /** Each thinning blurs the spread a little; a larger buffer needs fewer of them. */
  private static final int BUFFER_FACTOR = 4;

  /**
   * How many slots hold winners. The survivor has the next slot. Its mass is the sum of the run, or
   * zero if there is none, and it beats all comers until that reaches the run's limit.
   */
  private int winners;

  /** The mass at which a record wins. */
  private double threshold;

  /**
   * A reservoir with a seed from {@code SecureRandom}.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  public PivotalReservoir(int size) {
    this(size, Generator.seeded(Generator.randomSeed()), new ListSlots<>());
  }

  /**
   * A reservoir whose decisions the seed fixes.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  public PivotalReservoir(int size, long seed) {
    this(size, Generator.seeded(seed), new ListSlots<>());
    sharedDraws = new SharedDraws(seed);
  }

  PivotalReservoir(int size, Generator generator, Slots<T> slots) {
    super(size, generator, slots);
  }

  PivotalReservoir(int size, long[] saved, Slots<T> slots) {
    this(size, new Words(saved, SHARED_WORDS + 4), slots);
    if (threshold > 0 && winners < size) {
      throw new CorruptStateException("a thinned reservoir has only " + winners + " winners");
    }
    SavedTotals.checkCover(saved, usedSlots(), threshold * winners, run.value());
  }

  private PivotalReservoir(int size, Words words, Slots<T> slots) {
    super(size, words, slots);
    winners = words.nextInt("the number of winners", 0, BUFFER_FACTOR * size - 1);
    threshold = words.nextDouble("the threshold", 0, Double.MAX_VALUE);
    double mass = words.nextDouble("the survivor's mass", 0, threshold);
    run.set(mass, words.nextDouble("the survivor's safe mass", mass, mass == 0 ? 0 : threshold));
  }

  @Override
  public void add(T item, double weight) {
    add(item, weight, Held.NO_VARIABLES);
  }

  @Override
  void take(T item, long position, double weight, double mass, double[] variables) {
    duel(new Held<>(item, position, weight, mass, variables));
    if (winners >= BUFFER_FACTOR * size) {
      thin();
    }
  }

  private void duel(Held<T> newcomer) {
    double mass = newcomer.mass();
    double sum = run.plus(mass);
    if (mass >= threshold) {
      if (run.value() > 0) {
        slots.set(winners + 1, slots.get(winners));
      }
      slots.set(winners++, newcomer);
    } else if (sum < threshold) {
      crown(newcomer, sum);
    } else {
      Held<T> survivor = slots.get(winners);
      double newcomerLacks = threshold - mass;
      boolean survivorWins =
          generator.nextDouble() * (newcomerLacks + (threshold - run.value())) < newcomerLacks;
      slots.set(winners++, (survivorWins ? survivor : newcomer).withMass(threshold));
      crown(survivorWins ? newcomer : survivor, sum - threshold);
    }
  }

  /** A survivor of mass m lasts until mass M with probability m / M: one draw settles its run. */
  @Override
  void restartRun() {
    run.set(run.value(), Math.min(threshold, run.value() / (1 - generator.nextDouble())));
  }

  private void crown(Held<T> survivor, double mass) {
    run.set(mass);
    restartRun();
    if (mass > 0) {
      slots.set(winners, survivor);
    }
  }

  /** Replaces the slots by exactly n of their records. */
  private void thin() {
    List<Held<T>> records = contents();
    double raised = thresholdOf(records);
    slots.replaceAll(select(records, raised, generator), usedSlots());
    winners = size;
    threshold = raised;
    run.set(0, 0);
  }

  /** The mass from which one of these records, more than n, is certain. */
  private double thresholdOf(List<Held<T>> records) {
    double[] masses = new double[records.size()];
    for (int i = 0; i < masses.length; i++) {
      masses[i] = records.get(i).mass();
    }
    double raised = Threshold.solve(masses, size);
    if (!(raised >= Double.MIN_NORMAL / size && raised <= Double.MAX_VALUE)) {
      throw new CorruptStateException("a reservoir's masses give the threshold " + raised);
    }
    return raised;
  }

  /** {@link Ids} draws the design of the duels, at a third of their cost. */
  private List<Held<T>> select(List<Held<T>> records, double raised, Generator draws) {
    List<Held<T>> selected = new ArrayList<>(size);
    // The probabilities miss n by a rounding error, which is then the chance of a second attempt.
    while (selected.size() != size) {
      selected.clear();
      Ids ids = new Ids(draws.nextLong());
      for (Held<T> held : records) {
        if (held.mass() >= raised) {
          selected.add(held);
        } else if (ids.offer(held.mass() / raised)) {
          selected.add(held.withMass(raised));
        }
      }
    }
    return selected;
  }

  @Override
  List<Held<T>> contents() {
    List<Held<T>> records = slots.readAll(usedSlots());
    if (run.value() > 0) {
      records.set(winners, records.get(winners).withMass(run.value()));
    }
    // Only a survivor is ever overtaken, and one at a time, so this insertion sort is linear.
    for (int next = 1; next < records.size(); next++) {
      long position = records.get(next).position();
      for (int at = next; at > 0 && records.get(at - 1).position() > position; at--) {
        Collections.swap(records, at - 1, at);
      }
    }
    return records;
  }

  @Override
  List<Held<T>> draw() {
    List<Held<T>> records = contents();
    return records.size() <= size
        ? records
        : select(records, thresholdOf(records), generator.fork());
  }

  @Override
  int usedSlots() {
    return run.value() > 0 ? winners + 1 : winners;
  }

  @Override
  long[] save() {
    return saveWith(winners, Words.of(threshold), Words.of(run.value()), Words.of(run.limit()));
  }
}
