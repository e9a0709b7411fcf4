package io.github.flinksampling.core.immediate;

import static io.github.flinksampling.core.testing.Dealt.FOUR;
import static io.github.flinksampling.core.testing.Dealt.THREE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.dealing.DealingRate;
import io.github.flinksampling.core.internal.dealing.Fingerprints;
import io.github.flinksampling.core.testing.AlteredWords;
import io.github.flinksampling.core.testing.Dealt;
import io.github.flinksampling.core.testing.Dealt.Line;
import io.github.flinksampling.core.testing.Golden;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DealerTest {
  private static final List<Line> LOG = Dealt.log(40_000);

  private static List<String> kept(Dealer<Line> dealer, List<Line> lines) {
    return lines.stream()
        .flatMap(line -> dealer.offer(line, line.time()).stream())
        .map(s -> s.value().time() + " " + s.probability() + " " + s.stamp())
        .toList();
  }

  /** Each keeps hundreds of records, so two agree by chance far less than once in 10^12. */
  @Test
  void withoutASeedEachDealerIsNew() {
    Dimensions<Line> by = Dimensions.none();
    BalancingVariables<Line> none = BalancingVariables.none();
    Duration day = Duration.ofDays(1);

    for (Supplier<Dealer<Line>> unseeded :
        List.<Supplier<Dealer<Line>>>of(
            () -> Dealer.atRate(0.01, by, none),
            () -> Dealer.of(line -> 0.01, by, none),
            () -> Dealer.withinBudget(400, day, by, none))) {
      assertThat(kept(unseeded.get(), LOG))
          .hasSizeBetween(350, 800)
          .isNotEqualTo(kept(unseeded.get(), LOG));
    }
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0", "0.01, 3", "0.01, 100", "0.001, 10", "0.001, 30000"})
  void aHugeValueIsCertainHoweverEarlyItComesAndStarvesNoOthers(double rate, int position) {
    BalancingVariables<Integer> amount =
        BalancingVariables.of("amount", i -> i == position ? 1e7 : 10 + i % 41);
    Duration period = Duration.ofMillis(10_000);
    for (Dealer<Integer> dealer :
        List.of(
            Dealer.atRate(rate, Dimensions.<Integer>none(), amount, 1),
            Dealer.withinBudget(
                (long) (10_000 * rate), period, Dimensions.<Integer>none(), amount, 1))) {
      double laterRows = 0;
      for (int i = 0; i < 100_000; i++) {
        dealer.offer(i, i);
        laterRows += i >= 40_000 ? dealer.lastProbability() : 0;
        if (i == position) {
          assertThat(dealer.lastProbability()).isEqualTo(1);
        }
      }
      assertThat(laterRows / 60_000 / rate).isBetween(0.95, 1.05);
    }
  }

  @Test
  void theSeedFixesTheSampleAndItsStamps() throws Exception {
    Golden.assertUnchanged(
        DealerTest.class, "Dealer", kept(Dealer.atRate(0.05, FOUR, THREE, 7), LOG));
  }

  @Property(tries = 60, seed = "1")
  void anyShapeOfInputGoesOnAfterARestoreAsIfNeverStopped(@ForAll long seed) {
    Random random = new Random(seed);
    Dimensions<Line> by = Dealt.by(IntStream.range(0, random.nextInt(9)).toArray());
    BalancingVariables<Line> measures = BalancingVariables.none();
    for (int m = random.nextInt(9); m > 0; m--) {
      int column = m;
      measures = measures.and("m" + m, line -> line.value(column));
    }
    double[] scales = {
      0, 1, 1, 1, -1, 1e20, 1e-20, 1e300, 1e-300, Double.MAX_VALUE, Double.MIN_VALUE
    };
    int wild = 1 + random.nextInt(scales.length);
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      lines.add(
          new Line(
              random.nextInt(9) == 0 ? random.nextLong() : i,
              IntStream.range(0, 8).mapToObj(d -> random.nextInt(2 << d)).toArray(),
              random.doubles(9).map(u -> u * scales[random.nextInt(wild)]).toArray()));
    }
    double rate = Math.pow(0.003, random.nextDouble() * random.nextDouble());
    DealingRate<Line> first = rate(seed, rate);
    Dealer<Line> unbroken = new Dealer<>(first, by, measures, seed, 32);
    int stop = random.nextInt(lines.size());
    kept(unbroken, lines.subList(0, stop));
    Dealer<Line> restored =
        new Dealer<>(rate(seed, rate), by, measures, 0, 32).resume(unbroken.save());
    List<Line> rest = lines.subList(stop, lines.size());
    assertThat(kept(restored, rest)).isEqualTo(kept(unbroken, rest));
    assertThat(restored.save()).isEqualTo(unbroken.save());
  }

  private static DealingRate<Line> rate(long seed, double rate) {
    return seed % 2 == 0
        ? DealingRate.around(line -> rate)
        : DealingRate.exactly(line -> Math.pow(rate, (int) line.group(3) / 4.0));
  }

  @Property(tries = 500, seed = "2")
  void damagedStateIsRefusedOrStillGivesProbabilities(@ForAll long seed) {
    Dealer<Line> dealer = Dealer.atRate(0.1, Dealt.by(1), THREE, 1);
    kept(dealer, LOG.subList(0, 20));
    long[] damaged = AlteredWords.of(dealer.save(), new Random(seed));
    AlteredWords.assertValidOrRefused(
        () -> {
          Dealer<Line> restored = Dealer.atRate(0.1, Dealt.by(1), THREE, 1).resume(damaged);
          for (Line line : LOG.subList(20, 300)) {
            restored.offer(line);
            assertThat(restored.lastProbability()).isBetween(0.075, 1.0);
          }
        });
  }

  @Test
  void underOtherNamesItStartsAfreshWithDrawsOfItsOwn() {
    Dealer<Line> before = Dealer.atRate(0.01, FOUR, THREE, 1);
    kept(before, LOG);
    List<String> after =
        kept(Dealer.atRate(0.01, Dealt.by(1), THREE, 1).resume(before.save()), LOG);
    assertThat(after)
        .hasSizeBetween(380, 420)
        .isNotEqualTo(kept(Dealer.atRate(0.01, Dealt.by(1), THREE, 1), LOG));
  }

  @Test
  void aRefusedRecordChangesNothing() {
    Dealer<Line> dealer = Dealer.of(line -> line.value(4) / 2, FOUR, THREE, 1);
    kept(dealer, LOG.subList(0, 100));
    long[] before = dealer.save();
    Object[] groups = {1, 2, 3, 4};
    assertThatThrownBy(
            () -> dealer.offer(new Line(0, groups, new double[] {1, 1, Double.NaN, 1, 1})))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("'second' must be finite, but was NaN");
    assertThatThrownBy(() -> dealer.offer(new Line(0, groups, new double[] {1, 1, 1, 1, 3})))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("between 0 and 1, but was 1.5");
    assertThat(dealer.save()).isEqualTo(before);
  }

  @Test
  void settingsPastTheLimitsAreRefused() {
    assertThatThrownBy(() -> Dealt.by(IntStream.range(0, 9).toArray()))
        .hasMessageContaining("dimensions must be between 1 and 8, but was 9");
    assertThatThrownBy(() -> Dealt.by(1, 1)).hasMessageContaining("Two dimensions are named");
    BalancingVariables<Line> nine = THREE;
    for (int more = 0; more < 6; more++) {
      nine = nine.and("more", line -> 1);
    }
    BalancingVariables<Line> tooMany = nine;
    assertThatThrownBy(() -> Dealer.atRate(0.1, FOUR, tooMany, 1))
        .hasMessageContaining("between 0 and 8, but was 9");
    assertThatThrownBy(() -> Dealer.atRate(Double.NaN, FOUR, THREE, 1)).hasMessageContaining("NaN");
    assertThatThrownBy(
            () -> Dealer.withinBudget(9, Duration.ofDays(1), FOUR, THREE, 1).offer(LOG.get(0)))
        .hasMessageContaining("offer(record, millis)");
  }

  @Test
  void theEndsOfTheRateAndItsFloorHold() {
    assertThat(kept(Dealer.atRate(0, FOUR, THREE, 1), LOG)).isEmpty();
    assertThat(kept(Dealer.atRate(1, FOUR, THREE, 1), LOG)).hasSameSizeAs(LOG);
    for (double rate : new double[] {0.001, 0.1, 0.5, 0.95}) {
      Dealer<Line> dealer = Dealer.atRate(rate, FOUR, THREE, 1);
      double[] given =
          LOG.stream().peek(dealer::offer).mapToDouble(l -> dealer.lastProbability()).toArray();
      assertThat(Arrays.stream(given).min().orElseThrow()).isGreaterThan(0.75 * rate);
      // The first value of each of the three measures is certain.
      double rows = rate * LOG.size();
      assertThat(Arrays.stream(given).sum())
          .isBetween(0.97 * rows, Math.max(1.03 * rows, rows + 3));
    }
    Dealer<Line> counting = Dealer.atRate(0.01, FOUR, BalancingVariables.none(), 1);
    assertThat(
            LOG.stream().flatMap(line -> counting.offer(line).stream()).map(Sampled::probability))
        .containsOnly(0.01);
  }

  @Test
  void aFloodOfValuesKeepsTheStateBoundedAndTheFrequentOnesTight() {
    Dealer<Integer> dealer =
        Dealer.atRate(
            0.01,
            Dimensions.of("id", (Integer n) -> n % 10 == 0 ? -1 - n / 10 % 20 : n),
            BalancingVariables.none(),
            1);
    int[] rows = new int[20];
    for (int n = 0; n < 1_000_000; n++) {
      rows[n / 10 % 20] += dealer.offer(n).isPresent() && n % 10 == 0 ? 1 : 0;
    }
    assertThat(Arrays.stream(rows).boxed()).allMatch(count -> Math.abs(count - 50) <= 3);
    assertThat(dealer.evictions()).isBetween(890_000L, 900_000L);
    assertThat(dealer.save().length).isLessThan(4096 * 40);
  }

  @Test
  void aDroppedRecordAllocatesNothing() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Dealer<Line> dealer = Dealer.atRate(0.01, Dealt.by(1, 2, 4), THREE, 1);
    kept(dealer, LOG);
    int allocating = 0;
    for (Line line : LOG) {
      long before = threads.getCurrentThreadAllocatedBytes();
      Optional<Sampled<Line>> kept = dealer.offer(line);
      allocating += kept.isEmpty() && threads.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
    }
    // But for the few that give a group a new layer.
    assertThat(allocating).isLessThan(LOG.size() / 400);
  }

  @Test
  void valuesOfAnyTypeAreToldApart() {
    record Pair(DayOfWeek day, int number) {}
    List<IntFunction<Object>> kinds =
        List.of(
            n -> n == 0 ? null : "null",
            n -> n == 0 ? "Aa" : "BB",
            n -> (long) n << 32,
            n -> (short) n,
            n -> n / 2.0,
            n -> n == 0,
            n -> DayOfWeek.of(n + 1),
            n -> new UUID(n, n),
            Instant::ofEpochMilli,
            LocalDate::ofEpochDay,
            n -> LocalDateTime.of(2001, 1, 1, n, 0),
            BigDecimal::valueOf,
            n -> new byte[] {(byte) n},
            n -> new int[] {n},
            n -> Arrays.asList(n, null),
            n -> new Pair(DayOfWeek.MONDAY, n));
    for (IntFunction<Object> kind : kinds) {
      assertThat(Fingerprints.of(kind.apply(0)))
          .isEqualTo(Fingerprints.of(kind.apply(0)))
          .isNotEqualTo(Fingerprints.of(kind.apply(1)));
    }
  }
}
