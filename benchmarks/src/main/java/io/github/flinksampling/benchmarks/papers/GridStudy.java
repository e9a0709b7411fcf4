package io.github.flinksampling.benchmarks.papers;

import static io.github.flinksampling.benchmarks.papers.Table.text;

import io.github.flinksampling.benchmarks.papers.Grid.Draws;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.Frame;
import io.github.flinksampling.core.spatial.SpatialDesign;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The pivotal slides' table, and the variant of GRTS that explains their column for it. */
final class GridStudy {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("PTM", by(SpatialDesign.PTM), "0.07 0.08 0.09", "1.53 0.39 0.16"),
          new Column("GRTS", by(SpatialDesign.GRTS), "0.12 0.11 0.11", "2.49 0.89 0.34"),
          new Column("LPM1", by(SpatialDesign.LPM1), "0.08 0.07 0.07", "1.94 0.54 0.26"),
          new Column("LPM2", by(SpatialDesign.LPM2), "0.09 0.07 0.07", "1.96 0.57 0.27"),
          new Column("TSP", by(SpatialDesign.TSP), "0.11 0.10 0.10", "2.65 0.65 0.28"),
          new Column("SRS", GridStudy::simpleRandom, "0.33 0.30 0.29", "12.48 6.18 3.91"),
          new Column("GRTS, shifted", GridStudy::shiftedGrts, "0.12 0.11 0.11", "2.49 0.89 0.34"));

  private GridStudy() {}

  private interface Design {
    Collection<Sampled<Integer>> draw(int size, long seed);
  }

  /** The published figures are those for each of the sizes, as printed. */
  private record Column(String name, Design design, String balances, String variances) {}

  static void run(int runs, Report report) {
    report.heading(text("Pivotal slides: a 20 x 20 grid, %,d draws. Theirs are in brackets", runs));
    Table table = new Table(report, 26, 15);
    table.row("", COLUMNS.stream().map(Column::name).toList());
    List<List<String>> variances = new ArrayList<>();
    boolean sizesHold = true;
    for (int row = 0; row < Grid.SIZES.size(); row++) {
      int size = Grid.SIZES.get(row);
      List<String> balances = new ArrayList<>();
      variances.add(new ArrayList<>());
      for (Column column : COLUMNS) {
        Draws draws = Draws.of(size, runs, seed -> column.design.draw(size, seed));
        sizesHold &= draws.samples().stream().allMatch(sample -> sample.size() == size);
        balances.add(
            text("%.3f (%s)", draws.spatialBalance(), column.balances.split(" ", -1)[row]));
        double variance = 100 * draws.variance(Grid::value);
        variances.get(row).add(text("%.2f (%s)", variance, column.variances.split(" ", -1)[row]));
      }
      table.row("Spatial balance, n = " + size, balances);
    }
    for (int row = 0; row < Grid.SIZES.size(); row++) {
      table.row("100 x variance, n = " + Grid.SIZES.get(row), variances.get(row));
    }
    report.check("every sample has exactly n cells", sizesHold);
  }

  private static Design by(SpatialDesign design) {
    return (size, seed) -> design.draw(Grid.frame(size), seed);
  }

  /** With equal probabilities, every frame design is simple random sampling. */
  private static List<Sampled<Integer>> simpleRandom(int size, long seed) {
    double[] equal = new double[Grid.CELLS.size()];
    Arrays.fill(equal, (double) size / equal.length);
    return IntStream.of(FrameDesign.RANDOM_PIVOTAL.draw(equal, seed))
        .mapToObj(cell -> Sampled.of(cell, equal[cell]))
        .toList();
  }

  /**
   * Our GRTS on a quadtree that lies at random over the square. Two more points, too unlikely ever
   * to be drawn, stretch the root to twice the square's side, with the square anywhere inside.
   */
  private static Collection<Sampled<Integer>> shiftedGrts(int size, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double left = -random.nextDouble();
    double bottom = -random.nextDouble();
    int cells = Grid.CELLS.size();
    Coordinates<Integer> places =
        Coordinates.<Integer>of("x", k -> k < cells ? Grid.x(k) : left + 2 * (k - cells))
            .and("y", k -> k < cells ? Grid.y(k) : bottom + 2 * (k - cells));
    List<Integer> points = IntStream.range(0, cells + 2).boxed().toList();
    return SpatialDesign.GRTS.draw(
        Frame.ofSize(points, places, size, k -> k < cells ? 1 : 1e-15), seed);
  }
}
