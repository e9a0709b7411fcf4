package io.github.flinksampling.core.reservoir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.testing.Balance;
import io.github.flinksampling.core.testing.Draws;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BalancedReservoirMethodTest {
  private static final int UNITS = 40_000;
  private static final double[] WEIGHTS = Balance.logNormal(UNITS, 1);
  private static final double[] X = Balance.logNormal(UNITS, 2);
  private static final double[] Y = Balance.logNormal(UNITS, 3);

  private final ReservoirMethod method = ReservoirMethod.balanced(5, 2);
  private final CountingSlots slots = new CountingSlots();

  /** Resumes for every record, as Flink does. */
  private long[] add(ReservoirMethod using, long[] saved, int units) {
    long[] words = saved;
    for (int unit = 0; unit < units; unit++) {
      StoredReservoir<Integer> reservoir = using.resume(words, slots);
      reservoir.add(unit, WEIGHTS[unit], new double[] {X[unit], Y[unit]});
      words = reservoir.save();
    }
    return words;
  }

  private long[] filled(ReservoirMethod using, long seed, int units) {
    slots.records.clear();
    return add(using, using.start(seed, slots).save(), units);
  }

  @Property(seed = "1", tries = 100)
  void resumingForEveryRecordChangesNothing(
      @ForAll long seed, @ForAll @IntRange(max = 200) int units) {
    Reservoir<Integer> unbroken = new BalancedReservoir<>(5, Balance.on(X, Y), seed);
    assertThat(method.resume(filled(method, seed, units), slots).sample())
        .isEqualTo(Draws.fill(unbroken, WEIGHTS, 0, units).sample());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 100, 1_000, 10_000})
  void slotAccessesPerRecordDoNotGrowWithTheSize(int size) {
    filled(ReservoirMethod.balanced(size, 2), 1, UNITS);
    assertThat(slots.accesses / (double) UNITS).isBetween(1.0, 5.5);
  }

  @Test
  void aCountPastTheRangeOfIntKeepsTheSize() {
    long[] words = filled(method, 1, 50);
    words[1] = Integer.MAX_VALUE;
    Sample<Integer> sample = method.resume(add(method, words, 50), slots).sample();
    assertThat(sample).hasSize(5);
    assertThat(sample.count()).isEqualTo(Integer.MAX_VALUE + 50L);
  }

  @Property(seed = "2", tries = 1_000)
  void alteredWordsGiveAValidStateOrAClearError(
      @ForAll @IntRange(max = 60) int units,
      @ForAll @IntRange(max = 4) int word,
      @ForAll long value,
      @ForAll boolean small) {
    long[] words = filled(method, 1, units);
    words[word] = small ? value % 20 : value;
    List<Sampled<Integer>> sample = new ArrayList<>();
    Throwable error =
        catchThrowable(
            () -> {
              method.resume(words, slots).sample();
              sample.addAll(method.resume(add(method, words, 40), slots).sample());
            });
    if (error == null) {
      assertThat(sample).hasSize(5);
    } else {
      assertThat(error).isInstanceOf(CorruptStateException.class);
    }
  }

  private static final class CountingSlots implements Slots<Integer> {
    final List<Held<Integer>> records = new ArrayList<>();
    final Slots<Integer> inner = new ListSlots<>(records);
    long accesses;

    @Override
    public Held<Integer> get(int slot) {
      accesses++;
      return inner.get(slot);
    }

    @Override
    public void set(int slot, Held<Integer> held) {
      accesses++;
      inner.set(slot, held);
    }

    @Override
    public List<Held<Integer>> readAll(int used) {
      accesses += used;
      return inner.readAll(used);
    }

    @Override
    public void truncate(int kept, int used) {
      accesses += used - kept;
      inner.truncate(kept, used);
    }
  }
}
