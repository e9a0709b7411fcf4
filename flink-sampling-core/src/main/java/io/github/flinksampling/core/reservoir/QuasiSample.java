package io.github.flinksampling.core.reservoir;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Cube;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.internal.Threshold;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The steps of {@link BalancedReservoir}, on records whose variables the caller has read.
 *
 * <table>
 *   <caption>Saved words, after those of all reservoirs</caption>
 *   <tr><th>0<td>the number of records in the quasi-sample, which has the first slots
 *   <tr><th>1<td>the number of records in the open block, which has the next slots
 * </table>
 *
 * @param <T> the type of the records
 */
class QuasiSample<T> extends AbstractReservoir<T> {
  /** Below this, the p + 1 undecided records would cost a small reservoir more than its block. */
  private static final int LEAST_DEFAULT_BLOCK = 16;

  private final int variableCount;
  private final int blockSize;
  private int kept;
  private int waiting;

  QuasiSample(int size, int variableCount, Generator generator, Slots<T> slots) {
    this(size, variableCount, defaultBlock(size), generator, slots);
  }

  QuasiSample(int size, int variableCount, int blockSize, Generator generator, Slots<T> slots) {
    super(size, generator, slots);
    this.variableCount = variableCount;
    this.blockSize = blockSize;
  }

  QuasiSample(int size, int variableCount, long[] saved, Slots<T> slots) {
    this(size, variableCount, new Words(saved, SHARED_WORDS + 2), slots);
    if (count() < usedSlots() || (waiting > 0 && kept < size)) {
      throw new CorruptStateException("the counts of a balanced reservoir disagree");
    }
  }

  private QuasiSample(int size, int variableCount, Words words, Slots<T> slots) {
    super(size, words, slots);
    this.variableCount = variableCount;
    blockSize = defaultBlock(size);
    kept = words.nextInt("the size of the quasi-sample", 0, size + variableCount + 1);
    waiting = words.nextInt("the size of the open block", 0, blockSize - 1);
  }

  private static int defaultBlock(int size) {
    return Math.max(size, LEAST_DEFAULT_BLOCK);
  }

  @Override
  void take(T item, long position, double weight, double mass, double[] values) {
    slots.set(usedSlots(), new Held<>(item, position, weight, mass, values));
    if (kept < size) {
      kept++;
    } else if (++waiting == blockSize) {
      List<Held<T>> quasiSample = new ArrayList<>();
      List<Held<T>> records = contents();
      List<Held<T>> undecided = fly(records, thresholdOf(records), generator, quasiSample).drain();
      quasiSample.addAll(undecided);
      slots.replaceAll(quasiSample, usedSlots());
      kept = quasiSample.size();
      waiting = 0;
    }
  }

  private Cube<T> fly(
      List<Held<T>> records, double threshold, Generator draws, List<Held<T>> winners) {
    Cube<T> cube = new Cube<>(variableCount, threshold, draws);
    Consumer<Held<T>> collect = winners::add;
    for (Held<T> held : records) {
      cube.fly(held, collect);
    }
    return cube;
  }

  /** The mass from which one of these records is certain; zero if there is room for all. */
  double thresholdOf(List<Held<T>> records) {
    return Threshold.solve(records.stream().mapToDouble(Held::mass).toArray(), size);
  }

  @Override
  List<Held<T>> contents() {
    return inStreamOrder(slots.readAll(usedSlots()));
  }

  @Override
  List<Held<T>> draw() {
    List<Held<T>> records = contents();
    double threshold = thresholdOf(records);
    List<Held<T>> winners = new ArrayList<>();
    Cube<T> cube = fly(records, threshold, generator.fork(), winners);
    cube.land(winners::add);
    // The masses sum to whole seats, so the last record is a rounding error from all or nothing.
    for (Held<T> last : cube.drain()) {
      if (winners.size() < size) {
        winners.add(last.withMass(threshold));
      }
    }
    return winners;
  }

  @Override
  int usedSlots() {
    return kept + waiting;
  }

  @Override
  long[] save() {
    return saveWith(kept, waiting);
  }
}
