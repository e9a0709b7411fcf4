package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A tenth of the routes, under 1,000 salts. A true coverage of 95% falls below 93% with probability
 * 0.002.
 */
@Tag("slow")
class RouteCoverageTest {
  private static final int SALTS = 1000;
  private static final Map<String, List<Flight>> ROUTES =
      Flights.all().stream()
          .collect(
              Collectors.groupingBy(
                  f -> f.origin() + "-" + f.destination(), TreeMap::new, Collectors.toList()));

  private final Map<String, Coverage> scores = new LinkedHashMap<>();

  /** In time order. */
  private static List<Sampled<Flight>> sample(int salt) {
    WholeKeys keys = new WholeKeys("salt " + salt);
    List<Sampled<Flight>> sample = new ArrayList<>();
    ROUTES.forEach(
        (route, flights) ->
            keys.sample(route, route, 0.1)
                .ifPresent(kept -> flights.forEach(flight -> sample.add(kept.withValue(flight)))));
    sample.sort(Comparator.comparingLong(flight -> flight.value().time()));
    return sample;
  }

  private void score(String name, Estimate estimate, double truth) {
    scores.computeIfAbsent(name, unused -> new Coverage()).add(estimate, truth);
  }

  private void assertAllCover() {
    scores.forEach((name, coverage) -> coverage.report("routes, " + name));
    scores.forEach(
        (name, score) -> assertThat(score.covered()).as(name).isGreaterThanOrEqualTo(0.93));
  }

  @Test
  void defaultIntervals() {
    Estimator<Flight> miles = Estimator.total(Flight::miles);
    Estimator<Flight> p90 = Estimator.quantile(Flight::delay, 0.9);
    Map<String, Estimator<Flight>> questions =
        Map.of(
            "flights",
            Estimator.count(),
            "miles",
            miles,
            "mean delay",
            Estimator.mean(Flight::delay),
            "p90",
            p90);
    Map<String, Double> truths = new TreeMap<>();
    questions.forEach((name, q) -> truths.put(name, q.estimate(FlightSamples.census()).value()));
    Coverage withoutUnits = new Coverage();
    for (int salt = 0; salt < SALTS; salt++) {
      List<Sampled<Flight>> sample = sample(salt);
      truths.forEach((name, truth) -> score(name, questions.get(name).estimate(sample), truth));
      score("distinct routes", Estimator.distinctKeys().estimate(sample), ROUTES.size());
      EstimateAccumulator window = EstimateAccumulator.start(p90);
      Ids ids = new Ids(salt);
      List<Sampled<Flight>> thinned = new ArrayList<>();
      List<Sampled<Flight>> bare = new ArrayList<>();
      for (Sampled<Flight> flight : sample) {
        window.add(p90, flight);
        bare.add(Sampled.of(flight.value(), flight.probability()));
        if (ids.offer(0.05)) {
          thinned.add(Sampled.flatten(Sampled.of(flight, 0.05)));
        }
      }
      score("p90 in a window's bounded state", window.estimate(p90), truths.get("p90"));
      score("miles after IDS at 5%", miles.estimate(thinned), truths.get("miles"));
      score("p90 after IDS at 5%", p90.estimate(thinned), truths.get("p90"));
      withoutUnits.add(miles.estimate(bare), truths.get("miles"));
    }
    assertAllCover();
    // The same check rejects the variance of independent records.
    assertThat(withoutUnits.report("routes, miles without units").covered()).isLessThan(0.5);
  }

  /** Pairs of a flight of the first day, at 10%, and one of the second on its route, at 20%. */
  @Test
  void theCountOfAJoin() {
    Map<String, long[]> days = new TreeMap<>();
    ROUTES.forEach(
        (route, flights) -> days.put(route, new long[] {countOn(0, flights), countOn(1, flights)}));
    double truth = days.values().stream().mapToDouble(counts -> counts[0] * counts[1]).sum();
    for (int salt = 0; salt < SALTS; salt++) {
      WholeKeys keys = new WholeKeys("salt " + salt);
      List<Sampled<String>> joined = new ArrayList<>();
      days.forEach(
          (route, counts) -> {
            var left = keys.sample(route, route, 0.1);
            var right = keys.sample(route, route, 0.2);
            for (int k = 0;
                left.isPresent() && right.isPresent() && k < counts[0] * counts[1];
                k++) {
              joined.add(WholeKeys.join(left.get(), right.get(), route));
            }
          });
      score("count of a join", Estimator.count().estimate(joined), truth);
    }
    assertAllCover();
  }

  private static long countOn(int day, List<Flight> flights) {
    return flights.stream().filter(flight -> flight.day() == day).count();
  }
}
