package io.github.flinksampling.benchmarks.accuracy;

import static java.util.Objects.requireNonNull;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Series;
import io.github.flinksampling.benchmarks.report.Target;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;

/** How many flights each peer must keep to match the hourly error that we have with 1%. */
public final class Accuracy {
  private static final List<Design> OURS =
      List.of(Design.IDS_BY_MILES, Design.PIVOTAL_BY_MILES, Design.IDS_EQUAL);
  private static final List<Design> PEERS = List.of(Design.COIN, Design.VAROPT_BY_MILES);

  /** The peers' errors are simulated at sizes this far apart, and interpolated between them. */
  private static final double SIZE_STEP = 1.4;

  private Accuracy() {}

  public static void run(Effort effort, Report report) throws IOException {
    List<Flight> flights = Flight.readAll();
    int size = (int) Math.round(flights.size() / 100.0);
    HourlyErrors errors = new HourlyErrors(flights, effort.smoke() ? 1 : 20);
    Map<List<?>, Series> figures = new HashMap<>();
    Function<List<?>, Series> figure =
        name -> figures.computeIfAbsent(name, unused -> new Series());
    for (int round = 0; round < effort.rounds(); round++) {
      Map<Design, NavigableMap<Integer, Map<Variable, Double>>> curves =
          new EnumMap<>(Design.class);
      PEERS.forEach(peer -> curves.put(peer, curve(errors, peer, size / 4, flights.size())));
      figure.apply(List.of()).add(size);
      for (Design ours : OURS) {
        errors
            .of(ours, size)
            .forEach(
                (variable, error) -> {
                  figure.apply(List.of(ours, variable)).add(100 * error);
                  curves.forEach(
                      (peer, curve) ->
                          figure
                              .apply(List.of(ours, variable, peer))
                              .add(sizeAt(curve, variable, error)));
                });
      }
    }
    for (Design ours : OURS) {
      report.heading(
          "Flights, " + ours + ": records that a peer needs for our hourly error / ours");
      for (Variable variable : Variable.values()) {
        report.value(
            variable + ", our error", figure.apply(List.of(ours, variable)), "%", Target.NONE);
        for (Design peer : PEERS) {
          Series needed = figure.apply(List.of(ours, variable, peer));
          report.ratio(
              variable + ", " + peer, needed, figure.apply(List.of()), "records", Target.NONE);
        }
      }
    }
    new SixteenQuestions(flights).run(effort, report);
  }

  private static NavigableMap<Integer, Map<Variable, Double>> curve(
      HourlyErrors errors, Design peer, int least, int most) {
    NavigableMap<Integer, Map<Variable, Double>> curve = new TreeMap<>();
    for (int size = least; size < most; size = (int) (size * SIZE_STEP)) {
      curve.put(size, errors.of(peer, size));
    }
    return curve;
  }

  /** Where the curve falls through the error, on a straight line between logarithms. */
  static double sizeAt(
      NavigableMap<Integer, Map<Variable, Double>> curve, Variable variable, double error) {
    for (int small : curve.headMap(curve.lastKey()).keySet()) {
      int large = curve.higherKey(small);
      double above = requireNonNull(requireNonNull(curve.get(small)).get(variable));
      double below = requireNonNull(requireNonNull(curve.get(large)).get(variable));
      if (above >= error && error > below) {
        return small
            * Math.pow((double) large / small, Math.log(above / error) / Math.log(above / below));
      }
    }
    throw new IllegalStateException(
        "No simulated size gives " + variable + " an error of " + error);
  }
}
