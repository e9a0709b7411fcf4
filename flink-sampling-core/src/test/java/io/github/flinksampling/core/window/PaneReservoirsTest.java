package io.github.flinksampling.core.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.core.testing.Flights;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The false-alarm rate of each statistical check is that of DesignChecks. */
class PaneReservoirsTest {
  private static final int RUNS = 40_000;

  /** With panes of 2: one pane has a heavy record, one only weight zero, and two are empty. */
  private static final long[] TIMES = {-3, -3, -2, -1, -1, 0, 1, 1, 2, 8, 8, 9, 9, 9};

  private static final double[] WEIGHTS = {1, 2, 40, 3, 0.5, 2, 1, 4, 0, 1, 1, 2, 9, 3};

  static Stream<ReservoirMethod> methods() {
    return Stream.of(
        ReservoirMethod.chao(2), ReservoirMethod.pivotal(2), ReservoirMethod.balanced(2, 0));
  }

  /** A simple random sample has a variance of 4.52. The margin is five standard errors or more. */
  @ParameterizedTest
  @CsvSource({"200, 4.52", "100, 2.6"})
  void chaoIsASimpleRandomSampleOfOnePaneOnly(long slide, double variance) {
    long[] times = LongStream.range(0, 200).toArray();
    double[] weights = DoubleStream.generate(() -> 1).limit(200).toArray();
    double squares = 0;
    for (int run = 0; run < 4000; run++) {
      Sample<Integer> window =
          sample(ReservoirMethod.chao(20), new Panes(200, slide, 0), run, times, weights).get(200L);
      squares += Math.pow(window.stream().filter(s -> s.value() < 100).count() - 10, 2);
    }
    assertThat(squares / 4000).isCloseTo(variance, withinPercentage(12));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void everyWindowHasTheProbabilitiesOfOneReservoir(ReservoirMethod method) {
    Panes panes = new Panes(6, 4, 0);
    Map<Long, long[]> counts = new TreeMap<>();
    for (int run = 0; run < RUNS; run++) {
      boolean checkValues = run < 200;
      sample(method, panes, run, TIMES, WEIGHTS)
          .forEach(
              (end, sample) -> {
                long[] ofWindow = counts.computeIfAbsent(end, e -> new long[TIMES.length]);
                sample.forEach(selected -> ofWindow[selected.value()]++);
                if (checkValues) {
                  assertExact(sample, weightsIn(end - 6, end));
                }
              });
    }
    assertThat(counts).containsOnlyKeys(-2L, 2L, 6L, 10L, 14L);
    counts.forEach(
        (end, seen) ->
            DesignChecks.assertFrequencies(
                ExactDesigns.inclusion(2, weightsIn(end - 6, end)), seen, RUNS));

    double[] slightlyOff = weightsIn(0, 6);
    slightlyOff[5] *= 1.1;
    assertThatThrownBy(
            () ->
                DesignChecks.assertFrequencies(
                    ExactDesigns.inclusion(2, slightlyOff), counts.get(6L), RUNS))
        .hasMessageContaining("tail probability");
  }

  @Property(seed = "3", tries = 300)
  void windowsHoldTheRecordsBetweenTheirBounds(
      @ForAll @IntRange(min = 1, max = 12) int size,
      @ForAll @IntRange(min = 1, max = 12) int slide,
      @ForAll @IntRange(min = -12, max = 12) int offset,
      @ForAll @Size(max = 40) List<@IntRange(min = -50, max = 50) Integer> times) {
    Map<Long, Long> expected = new TreeMap<>();
    for (long start = offset - 80L * slide; start < 80; start += slide) {
      for (int time : times) {
        if (start <= time && time < start + size) {
          expected.merge(start + size, 1L, Long::sum);
        }
      }
    }
    double[] ones = times.stream().mapToDouble(time -> 1).toArray();
    Map<Long, Long> counted = new TreeMap<>();
    sample(
            ReservoirMethod.chao(3),
            new Panes(size, slide, offset),
            1,
            times.stream().mapToLong(t -> t).toArray(),
            ones)
        .forEach((end, sample) -> counted.put(end, sample.count()));
    assertThat(counted).isEqualTo(expected);
  }

  @Test
  void pivotalSpreadsAWindowOfFourteenDaysOverItsHours() {
    double pivotal = hourlyError(ReservoirMethod.pivotal(2_287), 14 * 24);
    double fromHourlyPanes = hourlyError(ReservoirMethod.pivotal(2_287), 1);
    double chao = hourlyError(ReservoirMethod.chao(2_287), 14 * 24);
    System.out.printf(
        "MEASURED window of 14 days: pivotal %.4f, from hourly panes %.4f, Chao %.4f%n",
        pivotal, fromHourlyPanes, chao);
    assertThat(pivotal).isLessThanOrEqualTo(0.10);
    assertThat(fromHourlyPanes).isLessThanOrEqualTo(0.10);
    assertThat(chao).isBetween(0.35, 0.41);
  }

  /** Root mean square over 20 runs and all hours, as a share of the mean true value. */
  private static double hourlyError(ReservoirMethod method, int slideHours) {
    List<Flights.Flight> flights = Flights.all();
    long hour = 3_600_000;
    Panes panes = new Panes(Flights.HOURS * hour, slideHours * hour, 0);
    long[] times = flights.stream().mapToLong(f -> f.time() - Flights.START_MILLIS).toArray();
    double[] miles = flights.stream().mapToDouble(Flights.Flight::miles).toArray();
    int runs = 20;
    double squares = 0;
    for (int run = 0; run < runs; run++) {
      PaneReservoirs<Integer> reservoirs = new PaneReservoirs<>(method, panes, new MemoryPanes());
      PaneLedger ledger = new PaneLedger(run);
      fill(reservoirs, ledger, panes, times, miles, end -> {});
      double[] errors = new double[Flights.HOURS];
      flights.forEach(flight -> errors[flight.hour()] -= flight.miles());
      reservoirs
          .close(ledger, Flights.HOURS * hour)
          .forEach(s -> errors[flights.get(s.value()).hour()] += miles[s.value()] * s.weight());
      squares += Arrays.stream(errors).map(error -> error * error).average().orElseThrow();
    }
    return Math.sqrt(squares / runs) / (Arrays.stream(miles).sum() / Flights.HOURS);
  }

  private static void assertExact(Sample<Integer> sample, double[] weights) {
    double[] expected = ExactDesigns.inclusion(2, weights);
    double total = Arrays.stream(weights).sum();
    assertThat(sample)
        .hasSize((int) Math.min(2, Arrays.stream(weights).filter(w -> w > 0).count()));
    sample.forEach(s -> assertThat(s.probability()).isCloseTo(expected[s.value()], within(1e-12)));
    assertThat(sample.stream().mapToDouble(s -> weights[s.value()] * s.weight()).sum())
        .isCloseTo(total, within(1e-12));
    assertThat(sample.totalWeight()).isEqualTo(total);
  }

  private static double[] weightsIn(long start, long end) {
    return IntStream.range(0, TIMES.length)
        .mapToDouble(i -> start <= TIMES[i] && TIMES[i] < end ? WEIGHTS[i] : 0)
        .toArray();
  }

  private static Map<Long, Sample<Integer>> sample(
      ReservoirMethod method, Panes panes, long seed, long[] times, double[] weights) {
    MemoryPanes store = new MemoryPanes();
    PaneReservoirs<Integer> reservoirs = new PaneReservoirs<>(method, panes, store);
    PaneLedger ledger = new PaneLedger(seed);
    SortedSet<Long> ends = new TreeSet<>();
    fill(reservoirs, ledger, panes, times, weights, ends::add);
    Map<Long, Sample<Integer>> samples = new TreeMap<>();
    ends.forEach(end -> samples.put(end, reservoirs.close(ledger, end)));
    assertThat(ledger.hasPanes() || !store.all().isEmpty()).as("panes are left").isFalse();
    return samples;
  }

  private static void fill(
      PaneReservoirs<Integer> reservoirs,
      PaneLedger ledger,
      Panes panes,
      long[] times,
      double[] weights,
      LongConsumer ends) {
    for (int i = 0; i < times.length; i++) {
      long pane = panes.paneOf(times[i]);
      if (reservoirs.mayOpen(ledger, pane)) {
        StoredReservoir<Integer> found = reservoirs.find(pane);
        StoredReservoir<Integer> reservoir =
            found == null ? reservoirs.open(ledger, pane, ends) : found;

        reservoir.add(i, weights[i], Held.NO_VARIABLES);
        reservoirs.save(pane, reservoir);
      }
    }
  }

  private static final class MemoryPanes implements PaneStore<Integer> {
    private final NavigableMap<Long, long[]> words = new TreeMap<>();
    private final Map<Long, Slots<Integer>> slots = new HashMap<>();

    @Override
    public long[] words(long pane) {
      return words.get(pane);
    }

    @Override
    public void put(long pane, long[] saved) {
      words.put(pane, saved);
    }

    @Override
    public Slots<Integer> slots(long pane) {
      return slots.computeIfAbsent(pane, unused -> new ListSlots<>());
    }

    @Override
    public void remove(long pane) {
      words.remove(pane);
      slots.remove(pane);
    }

    @Override
    public NavigableMap<Long, long[]> all() {
      return new TreeMap<>(words);
    }
  }
}
