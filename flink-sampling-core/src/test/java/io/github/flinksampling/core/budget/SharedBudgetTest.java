package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.testing.Flights;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharedBudgetTest {
  private static final int PERIODS = 10;

  private static int[] zipf(int groups, int largest) {
    return IntStream.rangeClosed(1, groups).map(rank -> Math.max(1, largest / rank)).toArray();
  }

  /** The sum of probabilities by period and group, with each period's records shuffled. */
  private static double[][] spend(int target, int[] sizes, boolean weighted) {
    List<Integer> records = new ArrayList<>();
    for (int group = 0; group < sizes.length; group++) {
      records.addAll(Collections.nCopies(sizes[group], group));
    }
    Random random = new Random(4);
    SharedBudget budget = new SharedBudget(target, Traffic.PERIOD);
    double[][] spent = new double[PERIODS][sizes.length];
    for (int period = 0; period < PERIODS; period++) {
      Collections.shuffle(records, random);
      for (int i = 0; i < records.size(); i++) {
        long time = period * Traffic.MILLIS + i * Traffic.MILLIS / records.size();
        double weight = weighted ? Math.exp(random.nextGaussian()) : 1;
        spent[period][records.get(i)] += budget.probabilityOf(time, records.get(i), weight);
      }
    }
    return spent;
  }

  private static void assertOnTarget(int target, double[][] spent) {
    double worst = 0;
    for (int period = 0; period < PERIODS; period++) {
      double total = Arrays.stream(spent[period]).sum();
      assertThat(total).isLessThan(2 * target - 1);
      worst = period < 2 ? 0 : Math.max(worst, Math.abs(total / target - 1));
    }
    System.out.printf(
        "MEASURED %d groups, target %d: off by %.4f%n", spent[0].length, target, worst);
    assertThat(worst).isLessThan(0.1);
  }

  /** The level at which the sum of min(size, level) is the target. */
  private static double fairShare(int target, int[] sizes) {
    double level = 0;
    for (double step = target; step > 1e-9; step /= 2) {
      double next = level + step;
      level =
          Arrays.stream(sizes).mapToDouble(n -> Math.min(n, next)).sum() <= target ? next : level;
    }
    return level;
  }

  @ParameterizedTest
  @CsvSource({
    "1000,500,false",
    "2000,1000,false",
    "500,200,false",
    "20000,10000,false",
    "1000,500,true"
  })
  void smallGroupsAreKeptWholeAndLargeOnesSplitTheRest(int target, int largest, boolean weighted) {
    int[] sizes = zipf(100, largest);
    double[][] spent = spend(target, sizes, weighted);
    assertOnTarget(target, spent);
    double share = fairShare(target, sizes);
    assertThat(sizes[99]).isLessThan((int) share);
    for (int period = 2; period < PERIODS; period++) {
      for (int group = 0; group < sizes.length; group++) {
        if (sizes[group] < share) {
          assertThat(spent[period][group]).as("share %s", share).isEqualTo(sizes[group]);
        } else if (!weighted) {
          double atTheFloor = Budget.FLOOR * target * sizes[group] / IntStream.of(sizes).sum();
          assertThat(spent[period][group])
              .isCloseTo(Math.max(share, atTheFloor), withinPercentage(15));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"50,100", "200,5000", "200,200000"})
  void theBudgetHoldsWithMoreGroupsThanRecordsAllowed(int target, int groups) {
    double[][] spent = spend(target, zipf(groups, 2000), false);
    assertOnTarget(target, spent);
    assertThat(Arrays.stream(spent).flatMapToDouble(Arrays::stream).min().orElseThrow())
        .isPositive();
  }

  /** Five groups of 10,000 a period, of which the first is so many times as dense for a while. */
  private static Traffic fiveGroups(int times, long fromMillis, long toMillis) {
    Traffic traffic = new Traffic();
    List<Integer> groups = new ArrayList<>();
    for (long time = 0; time < 6 * Traffic.MILLIS; time += 6) {
      for (int i = time >= fromMillis && time < toMillis ? 1 - times : 0; i < 5; i++) {
        traffic.add(time);
        groups.add(Math.max(0, i));
      }
    }
    return traffic.grouped(groups::get);
  }

  private static void assertHalfItsShare(String what, int target, Run run) {
    double during = run.spentOn(0, 4) / (target / 5.0);
    double after = run.spentOn(0, 5) / (target / 5.0);
    System.out.printf("MEASURED %s: %.2f of its share, then %.2f%n", what, during, after);
    assertThat(Math.min(during, after)).as(what).isGreaterThanOrEqualTo(0.5);
  }

  @ParameterizedTest
  @CsvSource({
    "200,100,240000,300000,1",
    "20,100,240000,300000,1",
    "5000,3,240000,300000,1",
    "200,30,240000,300000,60000",
    "200,2000,250000,251000,1",
    "200,30,210000,270000,1",
    "200,10,60000,300000,1"
  })
  void aGroupKeepsItsShareAfterItsBurst(int target, int times, long from, long to, long tick) {
    Run run = fiveGroups(times, from, to).inTicksOf(tick).run(target, true);
    assertHalfItsShare("a group's burst", target, run);
  }

  @ParameterizedTest
  @CsvSource({"200,1e6,200000,1", "200,1e6,225000,1", "20,1e12,200005,1", "200,1e6,200000,50000"})
  void aGroupKeepsItsShareAfterHugeWeights(int target, double weight, int from, int records) {
    Traffic traffic = fiveGroups(1, 0, 0);
    traffic.weighing(i -> i % 5 == 0 && i >= from && i < from + records ? weight : 1);
    assertHalfItsShare("huge weights", target, traffic.run(target, true));
  }

  @Test
  void smallAirportsAreKeptWholeInEachHour() {
    int target = 300;
    Map<String, Integer> origins = new HashMap<>();
    Flights.all().forEach(flight -> origins.putIfAbsent(flight.origin(), origins.size()));
    int[][] sizes = new int[Flights.HOURS][origins.size()];
    double[][] spent = new double[Flights.HOURS][origins.size()];
    SharedBudget budget = new SharedBudget(target, Duration.ofHours(1));
    for (Flights.Flight flight : Flights.all()) {
      int origin = origins.get(flight.origin());
      sizes[flight.hour()][origin]++;
      spent[flight.hour()][origin] += budget.probabilityOf(flight.time(), origin, 1);
    }
    int small = 0;
    int whole = 0;
    for (int hour = 0; hour < Flights.HOURS; hour++) {
      double share = fairShare(target, sizes[hour]);
      for (int origin = 0; origin < origins.size(); origin++) {
        if (sizes[hour][origin] > 0 && sizes[hour][origin] <= share) {
          small++;
          whole += spent[hour][origin] == sizes[hour][origin] ? 1 : 0;
        }
      }
    }
    System.out.printf("MEASURED flights: %d of %d small groups whole%n", whole, small);
    assertThat((double) whole / small).isGreaterThanOrEqualTo(0.9);
  }

  @Test
  void aRareGroupIsKeptWhileAnotherBursts() {
    SharedBudget budget = new SharedBudget(200, Traffic.PERIOD);
    for (long time = 0; time < 6 * Traffic.MILLIS; time += 10) {
      for (int i = time / Traffic.MILLIS == 3 ? 100 : 1; i > 0; i--) {
        budget.probabilityOf(time, 0, 1);
      }
      if (time >= 2 * Traffic.MILLIS && time % 25_000 == 0) {
        assertThat(budget.probabilityOf(time, time, 1)).as("at %d", time).isEqualTo(1);
      }
    }
  }
}
