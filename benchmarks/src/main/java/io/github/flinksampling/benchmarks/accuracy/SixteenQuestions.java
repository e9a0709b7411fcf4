package io.github.flinksampling.benchmarks.accuracy;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Series;
import io.github.flinksampling.benchmarks.report.Target;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.immediate.Ids;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * What a design gains when many things are asked of it: four totals, each by hour, day, origin and
 * destination. A question's gain is the coin's exact variance over ours, summed over its groups.
 */
final class SixteenQuestions {
  /** A weight, and the key that each {@link Ids} samples. */
  record Plan(String name, ToDoubleFunction<Flight> weight, Function<Flight, Object> key) {}

  private static final List<ToDoubleFunction<Flight>> VARIABLES =
      List.of(flight -> 1, Flight::miles, flight -> flight.late() ? 1 : 0, Flight::minutesLate);
  private static final List<Function<Flight, Object>> GROUPINGS =
      List.of(Flight::hour, flight -> flight.hour() / 24, Flight::origin, Flight::destination);

  private final List<Flight> flights;
  private final int size;
  private final double[][] values;
  private final int[][] groups;
  private final SplittableRandom seeds = new SplittableRandom(16);

  SixteenQuestions(List<Flight> flights) {
    this.flights = flights;
    size = (int) Math.round(flights.size() / 100.0);
    values =
        VARIABLES.stream()
            .map(y -> flights.stream().mapToDouble(y).toArray())
            .toArray(double[][]::new);
    groups = GROUPINGS.stream().map(this::numbered).toArray(int[][]::new);
  }

  void run(Effort effort, Report report) {
    report.heading("Flights, sixteen questions of IDS at 1%: the coin's variance / ours");
    for (Plan plan : plans()) {
      Series mean = new Series();
      Series worst = new Series();
      for (int round = 0; round < effort.rounds(); round++) {
        double[] gains = gains(plan, effort.smoke() ? 1 : 100);
        mean.add(geometricMean(gains));
        worst.add(Arrays.stream(gains).min().orElseThrow());
      }
      report.value(plan.name() + ", geometric mean", mean, "times", Target.NONE);
      report.value(plan.name() + ", worst", worst, "times", Target.NONE);
    }
  }

  private List<Plan> plans() {
    ToDoubleFunction<Flight> ofThree =
        mixed(List.of(flight -> 1, Flight::miles, Flight::minutesLate));
    return List.of(
        new Plan("by miles", Flight::miles, flight -> ""),
        new Plan("equal", flight -> 1, flight -> ""),
        new Plan("equal, keyed by late", flight -> 1, Flight::late),
        new Plan("mixed from three, keyed by late", ofThree, Flight::late),
        recipe(),
        new Plan("mixed from four, four classes", mixed(VARIABLES), SixteenQuestions::classOf));
  }

  /** The manual's: each class gets the root mean square of its records' mixed weights. */
  Plan recipe() {
    ToDoubleFunction<Flight> mixed = mixed(VARIABLES);
    double late = rootMeanSquare(flights.stream().filter(Flight::late).toList(), mixed);
    double onTime = rootMeanSquare(flights.stream().filter(f -> !f.late()).toList(), mixed);
    return new Plan("a rate per class, keyed by late", f -> f.late() ? late : onTime, Flight::late);
  }

  private static String classOf(Flight flight) {
    if (flight.late()) {
      return flight.delay() > 60 ? "very late" : "late";
    }
    return flight.miles() > 1000 ? "long" : "short";
  }

  private ToDoubleFunction<Flight> mixed(List<ToDoubleFunction<Flight>> variables) {
    double[] scales = variables.stream().mapToDouble(y -> rootMeanSquare(flights, y)).toArray();
    return flight -> {
      double[] scaled = new double[scales.length];
      Arrays.setAll(scaled, v -> variables.get(v).applyAsDouble(flight) / scales[v]);
      return Math.sqrt(sumOfSquares(scaled));
    };
  }

  static double geometricMean(double[] gains) {
    return Math.exp(Arrays.stream(gains).map(Math::log).average().orElseThrow());
  }

  double[] gains(Plan plan, int draws) {
    double[] p = Probabilities.forSize(flights.stream().mapToDouble(plan.weight()).toArray(), size);
    int[] keys = numbered(plan.key());
    double[][] truth = newTotals();
    for (int flight = 0; flight < p.length; flight++) {
      add(truth, flight, 1);
    }
    double[] squares = new double[truth.length];
    for (int draw = 0; draw < draws; draw++) {
      Ids[] samplers = seeds.longs(count(keys)).mapToObj(Ids::new).toArray(Ids[]::new);
      double[][] errors = Arrays.stream(truth).map(double[]::clone).toArray(double[][]::new);
      for (int flight = 0; flight < p.length; flight++) {
        if (samplers[keys[flight]].offer(p[flight])) {
          add(errors, flight, -1 / p[flight]);
        }
      }
      Arrays.setAll(squares, q -> squares[q] + sumOfSquares(errors[q]) / draws);
    }
    double odds = (double) flights.size() / size - 1;
    double[] gains = new double[squares.length];
    Arrays.setAll(gains, q -> odds * sumOfSquares(values[q / groups.length]) / squares[q]);
    return gains;
  }

  private double[][] newTotals() {
    double[][] totals = new double[values.length * groups.length][];
    Arrays.setAll(totals, q -> new double[count(groups[q % groups.length])]);
    return totals;
  }

  private void add(double[][] totals, int flight, double weight) {
    for (int q = 0; q < totals.length; q++) {
      totals[q][groups[q % groups.length][flight]] += weight * values[q / groups.length][flight];
    }
  }

  private static double rootMeanSquare(List<Flight> flights, ToDoubleFunction<Flight> variable) {
    return Math.sqrt(
        sumOfSquares(flights.stream().mapToDouble(variable).toArray()) / flights.size());
  }

  /** Each flight's group, numbered from 0. */
  private int[] numbered(Function<Flight, Object> group) {
    Map<Object, Integer> numbers = new HashMap<>();
    return flights.stream()
        .map(group)
        .mapToInt(name -> numbers.computeIfAbsent(name, unused -> numbers.size()))
        .toArray();
  }

  private static int count(int[] numbered) {
    return Arrays.stream(numbered).max().orElseThrow() + 1;
  }

  private static double sumOfSquares(double[] numbers) {
    return Arrays.stream(numbers).map(x -> x * x).sum();
  }
}
