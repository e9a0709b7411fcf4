package io.github.flinksampling.benchmarks.papers;

import static io.github.flinksampling.benchmarks.papers.Table.text;

import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.reservoir.BalancedReservoir;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.reservoir.Reservoir;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The two methods that the reservoir slides reject, on the slides' own twelve weights. */
final class RejectedMethods {
  private static final double[] X = {.7, 2.6, .48, .4, .21, .73, .15, .43, .53, .05, .34, 3.7};
  private static final double TOTAL = Arrays.stream(X).sum();
  private static final int SIZE = 5;

  /**
   * Rejective balancing takes a sample whose estimate of the total is off by at most this share.
   */
  private static final double TOLERANCE = 0.1;

  private final int runs;
  private final Table table;

  private RejectedMethods(int runs, Report report) {
    this.runs = runs;
    table = new Table(report, 22, 7);
  }

  static void run(int runs, Report report) {
    report.heading(
        text(
            "Reservoir slides: how often each of 12 units is among 5, in %,d draws, and the bias of"
                + " the total of x",
            runs));
    new RejectedMethods(runs, report).print();
  }

  private void print() {
    table.row("x", Arrays.stream(X).mapToObj(x -> text("%.2f", x)).toList());
    double[] byWeight = Probabilities.forSize(X, SIZE);
    row("Wanted, by x", byWeight, byWeight);
    row("Successive draws", frequencies(RejectedMethods::successiveDraws), byWeight);
    row(
        "ChaoReservoir",
        frequencies(seed -> filled(new ChaoReservoir<>(SIZE, seed), unit -> X[unit])),
        byWeight);
    double[] equal = new double[X.length];
    Arrays.fill(equal, (double) SIZE / X.length);
    row("Wanted, equal", equal, equal);
    row("Rejective balancing", frequencies(seed -> rejective(equal, seed)), equal);
    BalancingVariables<Integer> x = BalancingVariables.of("x", unit -> X[unit]);
    row(
        "BalancedReservoir",
        frequencies(seed -> filled(new BalancedReservoir<>(SIZE, x, seed), unit -> 1)),
        equal);
  }

  private void row(String label, double[] frequencies, double[] wanted) {
    double mean =
        IntStream.range(0, X.length).mapToDouble(k -> X[k] * frequencies[k] / wanted[k]).sum();
    List<String> cells =
        Stream.concat(
                Arrays.stream(frequencies).mapToObj(frequency -> text("%.3f", frequency)),
                Stream.of(text("%+.1f%%", Math.round(1000 * (mean / TOTAL - 1)) / 10.0)))
            .toList();
    table.row(label, cells);
  }

  private double[] frequencies(LongFunction<int[]> draw) {
    double[] frequencies = new double[X.length];
    for (long seed = 0; seed < runs; seed++) {
      IntStream.of(draw.apply(seed)).forEach(unit -> frequencies[unit] += 1.0 / runs);
    }
    return frequencies;
  }

  /** Each draw takes one of the remaining units in proportion to its weight. */
  private static int[] successiveDraws(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.generate(() -> unitAt(random.nextDouble(TOTAL)))
        .distinct()
        .limit(SIZE)
        .toArray();
  }

  private static int unitAt(double point) {
    int unit = 0;
    for (double end = X[0]; end <= point && unit < X.length - 1; end += X[unit]) {
      unit++;
    }
    return unit;
  }

  /** Draws simple random samples until one is balanced. */
  private static int[] rejective(double[] equal, long seed) {
    SplittableRandom seeds = new SplittableRandom(seed);
    while (true) {
      int[] sample = FrameDesign.RANDOM_SYSTEMATIC.draw(equal, seeds.nextLong());
      double estimate = IntStream.of(sample).mapToDouble(unit -> X[unit] / equal[unit]).sum();
      if (Math.abs(estimate / TOTAL - 1) <= TOLERANCE) {
        return sample;
      }
    }
  }

  private static int[] filled(Reservoir<Integer> reservoir, IntToDoubleFunction weight) {
    IntStream.range(0, X.length).forEach(unit -> reservoir.add(unit, weight.applyAsDouble(unit)));
    return reservoir.sample().stream().mapToInt(Sampled::value).toArray();
  }
}
