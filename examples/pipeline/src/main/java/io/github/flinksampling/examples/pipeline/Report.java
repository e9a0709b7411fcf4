package io.github.flinksampling.examples.pipeline;

import io.github.flinksampling.examples.pipeline.Dashboard.Figure;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;

/** One run's dashboard beside the truth. */
final class Report {
  private static final String ROW = "%-14s %10s %24s %10s  %s%n";

  private Report() {}

  static String of(Dashboard dashboard, Tally truth) throws IOException, SQLException {
    Formatter out = new Formatter(Locale.ROOT);
    long rows = dashboard.rows();
    out.format(
        "Stored %,d of %,d requests (%.2f%%), with %,d of %,d errors. Rows stored twice: %,d.%n%n",
        rows,
        truth.requests,
        100.0 * rows / truth.requests,
        dashboard.certainErrors(),
        truth.errors,
        dashboard.doubledRows());
    out.format(ROW, "", "estimate", "95% interval", "truth", "holds");
    List<Figure> figures = dashboard.figures();
    for (Figure figure : figures) {
      double value = truth.of(figure.name());
      out.format(
          ROW,
          figure.name(),
          number(figure.estimate()),
          number(figure.lower()) + " to " + number(figure.upper()),
          number(value),
          (figure.holds(value) ? "yes" : "NO")
              + (figure.reliable() ? "" : " (marked as not reliable)"));
    }
    out.format(
        "%n%d of %d intervals hold the truth. Each may miss it in 1 run of 20.%n",
        figures.stream().filter(figure -> figure.holds(truth.of(figure.name()))).count(),
        figures.size());
    out.format(
        "%d of the ten endpoints are in the true top ten.%n",
        figures.stream().map(Figure::name).filter(truth.top(10)::contains).count());
    return out.toString();
  }

  private static String number(double value) {
    return String.format(Locale.ROOT, value < 100 ? "%.4f" : "%,.0f", value);
  }
}
