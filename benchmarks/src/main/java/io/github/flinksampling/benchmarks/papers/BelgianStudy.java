package io.github.flinksampling.benchmarks.papers;

import static io.github.flinksampling.benchmarks.papers.Table.text;

import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.deferred.DeferredSampler;
import io.github.flinksampling.core.deferred.OrderedPivotal;
import io.github.flinksampling.core.deferred.Osod;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.immediate.Poisson;
import io.github.flinksampling.core.immediate.Systematic;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The OSOD paper's study. The paper has only a box plot, so the figures beside ours are R's. */
final class BelgianStudy {
  private static final int MUNICIPALITIES = 589;
  private static final int SIZE = 200;

  private final double[] income;
  private final double[] probabilities;
  private final int runs;
  private final Table table;

  private BelgianStudy(Path file, int runs, Report report) throws IOException {
    List<String> lines = Files.readAllLines(file, StandardCharsets.ISO_8859_1);
    if (lines.size() != MUNICIPALITIES + 1) {
      throw new IllegalArgumentException(
          file
              + " must have a header and "
              + MUNICIPALITIES
              + " rows, but has "
              + lines.size()
              + " lines");
    }
    income = column(lines, "taxable_income");
    probabilities = Probabilities.forSize(column(lines, "population"), SIZE);
    this.runs = runs;
    table = new Table(report, 24, 12);
  }

  static void run(int runs, Report report) throws IOException {
    report.heading(
        text("OSOD paper: error of total income from 200 Belgian municipalities, %,d draws", runs));
    String file = System.getProperty("belgian.csv");
    if (file == null) {
      report.note(
          "skipped: the data is not bundled. Name it with JAVA_OPTS=-Dbelgian.csv=/path/FILE");
    } else {
      new BelgianStudy(Path.of(file), runs, report).print();
    }
  }

  private void print() {
    table.row("", List.of("Ours", "R", "Bias", "Size"));
    row("OSOD", "0.42%", seed -> deferred(new Osod<>(seed)));
    row(FrameDesign.RANDOM_SYSTEMATIC, "0.61%");
    row(FrameDesign.RANDOM_PIVOTAL, "0.60%");
    row(FrameDesign.ELIMINATION, "-");
    row(FrameDesign.MIDZUNO, "0.61%");
    row(FrameDesign.MAXIMUM_ENTROPY, "0.62%");
    table.report().note("Not in the paper:");
    row("IDS", "-", seed -> immediate(new Ids(seed)));
    row("Ordered pivotal", "0.42%", seed -> deferred(new OrderedPivotal<>(seed)));
    row("Systematic", "0.30%", seed -> immediate(new Systematic(seed)));
    row("Poisson", "4.1%", seed -> immediate(new Poisson(seed)));
  }

  private void row(FrameDesign design, String errorInR) {
    row(design.name(), errorInR, seed -> design.draw(probabilities, seed));
  }

  private void row(String name, String errorInR, LongFunction<int[]> draw) {
    List<int[]> samples = LongStream.range(0, runs).parallel().mapToObj(draw).toList();
    double total = Arrays.stream(income).sum();
    double[] errors =
        samples.stream().mapToDouble(sample -> estimate(sample) / total - 1).toArray();
    IntSummaryStatistics sizes =
        samples.stream().mapToInt(sample -> sample.length).summaryStatistics();
    table.row(
        name,
        List.of(
            text("%.3f%%", 100 * Math.sqrt(Arrays.stream(errors).map(e -> e * e).sum() / runs)),
            errorInR,
            text("%+.3f%%", 100 * Arrays.stream(errors).sum() / runs),
            sizes.getMin() + (sizes.getMin() == sizes.getMax() ? "" : " to " + sizes.getMax())));
  }

  private double estimate(int[] sample) {
    return IntStream.of(sample).mapToDouble(unit -> income[unit] / probabilities[unit]).sum();
  }

  private int[] immediate(ImmediateSampler sampler) {
    return IntStream.range(0, MUNICIPALITIES)
        .filter(unit -> sampler.offer(probabilities[unit]))
        .toArray();
  }

  private int[] deferred(DeferredSampler<Integer> sampler) {
    IntStream.Builder sample = IntStream.builder();
    for (int unit = 0; unit < MUNICIPALITIES; unit++) {
      sampler.offer(unit, probabilities[unit], kept -> sample.add(kept.value()));
    }
    sampler.flush(kept -> sample.add(kept.value()));
    return sample.build().toArray();
  }

  private static double[] column(List<String> lines, String name) {
    int index = List.of(lines.get(0).replace("\"", "").split(",", -1)).indexOf(name);
    if (index < 0) {
      throw new IllegalArgumentException("The Belgian file has no column '" + name + "'");
    }
    return lines.stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
        .toArray();
  }
}
