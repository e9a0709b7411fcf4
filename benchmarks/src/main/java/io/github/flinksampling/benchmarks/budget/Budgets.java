package io.github.flinksampling.benchmarks.budget;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Records kept and error, for each shape of traffic and each rule. Both follow from the
 * probabilities, so nothing is drawn. The error is the standard error of a period's count under
 * independent draws, times the root of the records kept: equal small probabilities give 1.
 */
public final class Budgets {
  private static final int TARGET = 200;
  private static final String COLUMN = "%-26s";

  /** Over the periods that are judged and not silent. */
  private record Result(DoubleSummaryStatistics kept, double error) {}

  private Budgets() {}

  public static void run(Effort effort, Report report) throws IOException {
    report.heading("Budgets of " + TARGET + ": mean records kept a period (most), error");
    StringBuilder titles = new StringBuilder(COLUMN.formatted(""));
    Arrays.stream(Rule.values()).forEach(rule -> titles.append(COLUMN.formatted(rule.title)));
    report.note(titles.toString().stripTrailing());
    double most = 0;
    for (Shape shape : Shape.all(effort)) {
      StringBuilder line = new StringBuilder(COLUMN.formatted(shape.name()));
      for (Rule rule : Rule.values()) {
        Result result = judge(shape, rule.probabilities(shape, TARGET));
        DoubleSummaryStatistics kept = result.kept;
        most = rule == Rule.OURS ? Math.max(most, kept.getMax()) : most;
        line.append(
            COLUMN.formatted(
                String.format(
                    Locale.ROOT,
                    "%.0f (%.0f), %.2f",
                    kept.getAverage(),
                    kept.getMax(),
                    result.error)));
      }
      report.note(line.toString().stripTrailing());
    }
    report.check("Budget spends less than twice the target in every period", most < 2 * TARGET);
  }

  private static Result judge(Shape shape, double[] probabilities) {
    double[] counts = new double[shape.to()];
    double[] kept = new double[shape.to()];
    double[] variances = new double[shape.to()];
    for (int i = 0; i < probabilities.length; i++) {
      int period = (int) shape.periodOf(shape.times()[i]);
      if (period < shape.to()) {
        counts[period]++;
        kept[period] += probabilities[i];
        variances[period] += 1 / probabilities[i] - 1;
      }
    }
    int[] judged = IntStream.range(shape.from(), shape.to()).filter(p -> counts[p] > 0).toArray();
    DoubleSummaryStatistics keptAPeriod =
        Arrays.stream(judged).mapToDouble(p -> kept[p]).summaryStatistics();
    double variance =
        Arrays.stream(judged).mapToDouble(p -> variances[p] / (counts[p] * counts[p])).sum();
    return new Result(keptAPeriod, Math.sqrt(variance / judged.length * keptAPeriod.getAverage()));
  }
}
