package io.github.flinksampling.examples.demo;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingDouble;

import io.github.flinksampling.core.Dimension;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.core.estimate.Variance;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What one contender's sample says about the miles flown, and about the busiest airports. */
record Outcome(
    Contender contender,
    Estimate total,
    Series daily,
    Series hourly,
    Series milesByOrigin,
    Series lateByDestination) {
  static final int AIRPORTS = 20;

  /** Estimates for some groups, beside the true values. */
  record Series(List<?> groups, List<Double> truth, List<Estimate> estimates) {
    /** The root mean square error, as a share of the mean true value. */
    double error() {
      double squares = 0;
      double sum = 0;
      for (int i = 0; i < truth.size(); i++) {
        squares += Math.pow(estimates.get(i).value() - truth.get(i), 2);
        sum += truth.get(i);
      }
      return Math.sqrt(squares * truth.size()) / sum;
    }

    /** How many of the intervals hold the true value. */
    long covered() {
      return IntStream.range(0, truth.size())
          .filter(
              i ->
                  estimates.get(i).lower() <= truth.get(i)
                      && truth.get(i) <= estimates.get(i).upper())
          .count();
    }
  }

  static Outcome of(Contender contender, List<Sampled<Flight>> sample) {
    Variance variance = contender.variance;
    Measure<Flight> miles = DemoJob.MEASURES.get("miles");
    List<Integer> hours = IntStream.range(0, Flights.HOURS).boxed().toList();
    return new Outcome(
        contender,
        Estimator.total(miles).withVariance(variance).estimate(sample),
        series(miles, Flight::day, hours.subList(0, Flights.DAYS), variance, sample),
        series(miles, Flight::hour, hours, variance, sample),
        series(miles, Flight::origin, busiest(Flight::origin), variance, sample),
        series(
            DemoJob.MEASURES.get("late"),
            Flight::destination,
            busiest(Flight::destination),
            variance,
            sample));
  }

  private static List<String> busiest(Function<Flight, String> airport) {
    Map<String, Long> flights = Flights.ALL.stream().collect(groupingBy(airport, counting()));
    return flights.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(AIRPORTS)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static Series series(
      Measure<Flight> variable,
      Dimension<Flight> by,
      List<?> groups,
      Variance variance,
      List<Sampled<Flight>> sample) {
    Map<String, Double> truth =
        Flights.ALL.stream()
            .collect(groupingBy(flight -> "" + by.of(flight), summingDouble(variable::of)));
    Groups estimates =
        Estimator.total(variable).withVariance(variance).groupedBy(by).estimate(sample);
    return new Series(
        groups,
        groups.stream().map(group -> truth.getOrDefault("" + group, 0.0)).toList(),
        groups.stream().map(estimates::get).toList());
  }
}
