package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Seeded IDS samples of the flights, and how often their intervals hold. */
final class FlightSamples {
  private FlightSamples() {}

  static double[] probabilities(boolean byMiles, double rate) {
    double meanMiles = Flights.all().stream().mapToInt(Flight::miles).average().orElseThrow();
    return Flights.all().stream()
        .mapToDouble(f -> byMiles ? rate * f.miles() / meanMiles : rate)
        .toArray();
  }

  /** One sample for each run, from one sampler per key. */
  static List<List<Sampled<Flight>>> draw(double[] p, int runs, Function<Flight, String> key) {
    List<Flight> all = Flights.all();
    Map<String, Integer> numbers = new HashMap<>();
    all.forEach(flight -> numbers.putIfAbsent(key.apply(flight), numbers.size()));
    int[] keys = all.stream().map(key).mapToInt(numbers::get).toArray();
    SplittableRandom seeds = new SplittableRandom(6);
    List<List<Sampled<Flight>>> samples = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      Ids[] samplers = seeds.longs(numbers.size()).mapToObj(Ids::new).toArray(Ids[]::new);
      List<Sampled<Flight>> sample = new ArrayList<>();
      for (int k = 0; k < p.length; k++) {
        if (samplers[keys[k]].offer(p[k])) {
          sample.add(Sampled.of(all.get(k), p[k]));
        }
      }
      samples.add(sample);
    }
    return samples;
  }

  static List<Sampled<Flight>> census() {
    return Flights.all().stream().map(flight -> Sampled.of(flight, 1)).toList();
  }

  static Coverage score(List<List<Sampled<Flight>>> samples, Estimator<Flight> estimator) {
    return score(samples, estimator, flight -> "");
  }

  /** Each group is estimated from its own records only, as in a keyed window. */
  static Coverage score(
      List<List<Sampled<Flight>>> samples,
      Estimator<Flight> estimator,
      Function<Flight, Object> group) {
    Map<Object, Double> truths = new HashMap<>();
    split(census(), group)
        .forEach((name, all) -> truths.put(name, estimator.estimate(all).value()));
    Coverage coverage = new Coverage();
    for (List<Sampled<Flight>> sample : samples) {
      split(sample, group)
          .forEach((name, part) -> coverage.add(estimator.estimate(part), truths.get(name)));
    }
    return coverage;
  }

  static Map<Object, List<Sampled<Flight>>> split(
      List<Sampled<Flight>> sample, Function<Flight, Object> group) {
    return sample.stream().collect(Collectors.groupingBy(record -> group.apply(record.value())));
  }
}
