package io.github.flinksampling.core.deferred;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Cube;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The steps of {@link StreamCube}, on records whose variables the caller has read.
 *
 * <table>
 *   <caption>Saved words</caption>
 *   <tr><th>0<td>the generator
 *   <tr><th>1<td>the number of undecided records; each has a slot, with its current probability as
 *       its mass
 * </table>
 *
 * @param <T> the type of the records
 */
class CubeSteps<T> extends ResumableSampler<T> {
  private final Generator generator;
  private final Cube<T> cube;
  private final Slots<T> slots;
  private int undecided;

  CubeSteps(int variableCount, Generator generator, Slots<T> slots) {
    this.generator = generator;
    this.slots = slots;
    cube = new Cube<>(variableCount, 1, generator);
  }

  CubeSteps(int variableCount, long[] saved, Slots<T> slots) {
    this(variableCount, new Words(saved, 2), slots);
  }

  private CubeSteps(int variableCount, Words words, Slots<T> slots) {
    this(variableCount, words.nextGenerator(), slots);
    undecided = words.nextInt("the number of undecided records", 0, variableCount + 1);
  }

  @Override
  void offer(T item, double probability, double[] values, Consumer<Sampled<T>> out) {
    if (Checks.probability(probability) == 1) {
      out.accept(Sampled.of(item, 1));
    } else if (probability > 0) {
      List<Held<T>> winners = new ArrayList<>();
      load();
      cube.fly(new Held<>(item, 0, probability, probability, values), winners::add);
      storeAndEmit(cube.drain(), winners, out);
    }
  }

  @Override
  public void flush(Consumer<Sampled<T>> out) {
    List<Held<T>> winners = new ArrayList<>();
    load();
    cube.land(winners::add);
    for (Held<T> last : cube.drain()) {
      if (generator.nextDouble() < last.mass()) {
        winners.add(last);
      }
    }
    storeAndEmit(List.of(), winners, out);
  }

  private void load() {
    cube.drain(); // A load that failed may have left records behind.
    for (int slot = 0; slot < undecided; slot++) {
      cube.restore(slots.get(slot));
    }
  }

  /** Emits last, so that a consumer that throws leaves a valid state. */
  private void storeAndEmit(List<Held<T>> held, List<Held<T>> winners, Consumer<Sampled<T>> out) {
    slots.replaceAll(held, undecided);
    undecided = held.size();
    for (Held<T> winner : winners) {
      out.accept(Sampled.of(winner.item(), winner.probability()));
    }
  }

  @Override
  int usedSlots() {
    return undecided;
  }

  @Override
  long[] save() {
    return new long[] {generator.state(), undecided};
  }
}
