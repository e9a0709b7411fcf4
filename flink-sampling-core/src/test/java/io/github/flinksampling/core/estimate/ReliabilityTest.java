package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.FlightSamples.draw;
import static io.github.flinksampling.core.estimate.FlightSamples.probabilities;
import static io.github.flinksampling.core.estimate.FlightSamples.score;
import static io.github.flinksampling.core.estimate.FlightSamples.split;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.deferred.StreamCube;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Draws;
import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Intervals that miss must say that they may. A true share of 5% that miss unmarked exceeds 7% in
 * 1,000 seeded runs with probability 0.002.
 */
class ReliabilityTest {
  private static final int RUNS = 1000;
  private static final double MOST_UNMARKED = 0.07;

  private final Random random = new Random(8);

  @Test
  void certainMembersAmongUncertainRecordsAreNoPoint() {
    List<Sampled<String>> sample = List.of(Sampled.of("a", 1), Sampled.of("b", 0.001));
    Estimate count = Estimator.<String>count().where("a"::equals).estimate(sample);
    assertThat(count.lower()).isEqualTo(1);
    assertThat(count.upper()).isBetween(2950.0, 3000.0);
    for (Estimator<String> other :
        List.<Estimator<String>>of(
            Estimator.total(text -> 2),
            Estimator.mean(text -> 2),
            Estimator.quantile(String::length, 0.5))) {
      Estimate estimate = other.where("a"::equals).estimate(sample);
      assertThat(estimate.upper()).isGreaterThan(2950);
      assertThat(estimate.isReliable()).isFalse();
    }
  }

  @Test
  void aPointIsReliableOnlyIfTheSampleHoldsAllThatItSaw() {
    List<Sampled<String>> certain = List.of(Sampled.of("a", 1), Sampled.of("b", 1));
    Estimator<String> count = Estimator.count();
    assertThat(count.estimate(certain).isReliable()).isFalse();
    assertThat(count.estimate(Sample.of(certain, 3, 2)).isReliable()).isFalse();
    assertThat(count.estimate(Sample.of(certain, 2, 2)).isReliable()).isTrue();
    assertThat(count.estimate(Sample.of(List.of(Sampled.of("a", 0.5)), 1, 1)).isReliable())
        .isFalse();
  }

  @Tag("slow")
  @Test
  void airportsOnTheFirstDayOfABudget() {
    List<Flight> day = Flights.all().stream().filter(flight -> flight.day() == 0).toList();
    Map<Object, Double> truths = new HashMap<>();
    day.forEach(flight -> truths.merge(flight.origin(), 1.0, Double::sum));
    Budget budget = new Budget(160, Duration.ofDays(1));
    double[] p = day.stream().mapToDouble(f -> budget.probabilityOf(f.time(), 1)).toArray();
    Coverage coverage = new Coverage();
    for (int seed = 0; seed < RUNS; seed++) {
      List<Sampled<Flight>> sample =
          Draws.of(new Ids(seed), p).stream()
              .map(s -> Sampled.of(day.get(s.value()), s.probability()))
              .toList();
      split(sample, Flight::origin)
          .forEach(
              (name, part) -> coverage.add(Estimator.count().estimate(part), truths.get(name)));
    }
    assertThat(coverage.report("first day of a budget").missedWhileReliable())
        .isLessThanOrEqualTo(MOST_UNMARKED);
  }

  private double cost() {
    return random.nextDouble() < 0.98 ? 0 : Math.pow(10, 2 + 5 * random.nextDouble());
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.1})
  void costsThatAreMostlyZero(double rate) {
    Coverage total = assertMissesAreMarked("costs at " + rate, this::cost, 10_000, rate);
    // The same check rejects intervals that are never marked.
    assertThat(1 - total.covered()).isGreaterThan(MOST_UNMARKED);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"1, 3000", "1, 30000", "2, 10000", "2, 100000", "3, 30000"})
  void logNormalValues(double sigma, int size) {
    DoubleSupplier value = () -> Math.exp(sigma * random.nextGaussian());
    assertMissesAreMarked("log-normal " + sigma + " of " + size, value, size, 0.01);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"1.1, 10000", "1.2, 100000", "1.5, 10000", "1.5, 30000", "1.5, 100000", "2.5, 30000"})
  void paretoValues(double index, int size) {
    DoubleSupplier value = () -> Math.pow(1 - random.nextDouble(), -1 / index);
    assertMissesAreMarked("Pareto " + index + " of " + size, value, size, 0.01);
  }

  /** Ten populations of 100 runs each. Returns the score of the total. */
  private Coverage assertMissesAreMarked(String name, DoubleSupplier value, int size, double rate) {
    double[] p = new double[size];
    Arrays.fill(p, rate);
    List<String> questions = List.of("total", "mean", "total in one stratum", "p90");
    List<Coverage> scores = questions.stream().map(question -> new Coverage()).toList();
    for (int population = 0; population < 10; population++) {
      double[] y = DoubleStream.generate(value).limit(size).toArray();
      double total = Arrays.stream(y).sum();
      double p90 = Arrays.stream(y).sorted().toArray()[size * 9 / 10 - 1];
      Estimator<Integer> sum = Estimator.total(unit -> y[unit]);
      for (int run = 0; run < RUNS / 10; run++) {
        List<Sampled<Integer>> sample = Draws.of(new Ids(random.nextLong()), p);
        scores.get(0).add(sum.estimate(sample), total);
        scores.get(1).add(Estimator.<Integer>mean(unit -> y[unit]).estimate(sample), total / size);
        scores.get(2).add(sum.stratifiedBy(unit -> "").estimate(sample), total);
        scores.get(3).add(Estimator.<Integer>quantile(unit -> y[unit], 0.9).estimate(sample), p90);
      }
    }
    for (int i = 0; i < scores.size(); i++) {
      assertThat(scores.get(i).report(name + ", " + questions.get(i)).missedWhileReliable())
          .isLessThanOrEqualTo(MOST_UNMARKED);
    }
    return scores.get(0);
  }

  @Tag("slow")
  @Test
  void aFloorUnderTheWeightAndAKnownCountMendASampleByCost() {
    double[] costs = DoubleStream.generate(this::cost).limit(10_000).toArray();
    double mean = Arrays.stream(costs).average().orElseThrow();
    double[] plusOne = Arrays.stream(costs).map(cost -> cost + 1).toArray();
    double[] floored = Arrays.stream(costs).map(cost -> Math.max(cost, mean / 4)).toArray();
    Estimator<Integer> meanCost = Estimator.mean(unit -> costs[unit]);
    Coverage count = new Coverage();
    Coverage flooredCount = new Coverage();
    Coverage plainMean = new Coverage();
    Coverage knownMean = new Coverage();
    for (int seed = 0; seed < RUNS; seed++) {
      Sample<Integer> sample = Draws.of(new ChaoReservoir<>(100, seed), plusOne);
      count.add(sample.estimate(Estimator.count()), costs.length);
      plainMean.add(sample.estimate(meanCost), mean);
      knownMean.add(sample.estimate(meanCost.overKnownCount(sample.count())), mean);
      flooredCount.add(
          Draws.of(new ChaoReservoir<>(100, seed), floored).estimate(Estimator.count()),
          costs.length);
    }
    assertThat(
            List.of(
                count.report("cost + 1, count"),
                plainMean.report("cost + 1, mean of " + mean),
                knownMean.report("cost + 1, mean over the known count"),
                flooredCount.report("floored, count")))
        .allMatch(coverage -> coverage.missedWhileReliable() <= MOST_UNMARKED);
    assertThat(List.of(knownMean, flooredCount)).allMatch(coverage -> coverage.covered() >= 0.93);
    assertThat(knownMean.error()).isLessThan(0.02 * mean);
  }

  @Tag("slow")
  @Test
  void theFlightsAtOnePercent() {
    List<List<Sampled<Flight>>> runs = draw(probabilities(false, 0.01), RUNS, flight -> "");
    Coverage miles = score(runs, Estimator.total(Flight::miles), Flight::day).report("daily miles");
    Coverage late =
        score(runs, Estimator.<Flight>count().where(Flight::late), Flight::day)
            .report("daily late");
    assertThat(List.of(miles, late)).allMatch(coverage -> coverage.unreliable() <= 0.15);
    List<List<Sampled<Flight>>> byMiles = draw(probabilities(true, 0.01), RUNS, flight -> "");
    assertThat(
            List.of(
                miles,
                late,
                score(byMiles, Estimator.total(Flight::miles), Flight::day)
                    .report("daily miles, by miles"),
                score(byMiles, Estimator.<Flight>count().where(Flight::late), Flight::day)
                    .report("daily late, by miles"),
                score(runs, Estimator.mean(Flight::delay), Flight::origin)
                    .report("mean delay per airport")))
        .allMatch(coverage -> coverage.missedWhileReliable() <= MOST_UNMARKED);
  }

  @Tag("slow")
  @Test
  void meansOfFiveToNineFlightsAreNeverReliable() {
    for (List<Sampled<Flight>> run : draw(probabilities(false, 0.01), 100, flight -> "")) {
      assertThat(split(run, Flight::origin).values())
          .filteredOn(part -> part.size() >= 5 && part.size() <= 9)
          .isNotEmpty()
          .noneMatch(part -> Estimator.mean(Flight::delay).estimate(part).isReliable());
    }
  }

  /** Balance selects +1 and -1 together, which no single sample shows. */
  @Tag("slow")
  @Test
  void aBalancedSampleNeedsAHigherConfidenceOrTheSubsetAmongItsVariables() {
    BalancingVariables<Integer> x =
        BalancingVariables.of("x", unit -> unit % 40 == 0 ? 1 : unit % 40 == 1 ? -1 : 0);
    Estimator<Integer> count = Estimator.<Integer>count().where(unit -> unit % 40 < 2);
    double[] p = new double[8000];
    Arrays.fill(p, 0.2);
    List<Coverage> scores =
        new ArrayList<>(List.of(new Coverage(), new Coverage(), new Coverage()));
    for (int seed = 0; seed < RUNS; seed++) {
      List<Sampled<Integer>> sample = Draws.of(new StreamCube<>(x, seed), p);
      scores.get(0).add(count.estimate(sample), 400);
      scores.get(1).add(count.withConfidence(0.995).estimate(sample), 400);
      BalancingVariables<Integer> both = x.and("member", unit -> unit % 40 < 2 ? 1 : 0);
      scores.get(2).add(count.estimate(Draws.of(new StreamCube<>(both, seed), p)), 400);
    }
    assertThat(scores.get(0).report("balanced").covered()).isLessThan(0.93);
    assertThat(scores.get(1).report("balanced, at 0.995").covered()).isGreaterThanOrEqualTo(0.93);
    assertThat(scores.get(2).report("balanced on both").covered()).isGreaterThanOrEqualTo(0.93);
  }
}
