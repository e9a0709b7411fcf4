package io.github.flinksampling.examples.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.examples.pipeline.Dashboard.Figure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One unseeded run, as shipped. It fails by chance about once in 100,000 runs, by this reckoning.
 *
 * <p>Each of the 14 figures must have the truth within three times the reach of its 95% interval,
 * which is 5.9 standard errors. A normal error exceeds that 4 times in a billion. But the interval
 * of p99 rests on some 40 rows, and Student's t with 20 degrees of freedom gives the rate above.
 * The count's bound is 50 times its typical error, and the fifth endpoint is 8 standard errors
 * ahead of the eleventh. The checks of rows hold for every draw and at any timing.
 */
@Tag("slow")
class PipelineTest {
  private static final double WIDENING = 3;

  @TempDir static Path folder;

  private static Path sample;
  private static Dashboard dashboard;
  private static Tally truth;

  @BeforeAll
  @Timeout(600)
  static void run() throws Exception {
    sample = Incident.run(folder, step -> {});
    dashboard = new Dashboard(sample);
    dashboard.execute("CREATE TABLE stored AS FROM requests");
    truth = new Tally(Traffic.firstHour(), 1);
  }

  @AfterAll
  static void close() throws Exception {
    if (dashboard != null) {
      dashboard.close();
    }
  }

  @Test
  void theDashboardIsRightAcrossTheUpdateAndTheKill() throws Exception {
    assertThat(faultsOf("FROM stored")).as(Report.of(dashboard, truth)).isEmpty();
  }

  @Test
  void theKillTookRowsBack() throws Exception {
    try (Stream<Path> paths = Files.walk(sample)) {
      assertThat(paths.map(Path::toFile))
          .anyMatch(file -> file.getName().startsWith(".part-") && file.length() > 0);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 1.1, 0.9})
  void probabilitiesWithoutTheFirstStageOrATenthOffAreRejected(double factor) throws Exception {
    String wrong = "if(status >= 500, 1, least(1, inclusion_probability * " + factor + "))";
    assertThat(faultsOf("SELECT * REPLACE (" + wrong + " AS inclusion_probability) FROM stored"))
        .contains("count");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          doubled rows | FROM stored UNION ALL (FROM stored LIMIT 1)
          lost errors  | FROM stored WHERE id <> (SELECT max(id) FROM stored WHERE status >= 500)
          old rules    | SELECT * REPLACE (least(inclusion_probability, 0.09) AS inclusion_probability) FROM stored
          p99, ms      | SELECT * REPLACE (millis * 5 AS millis) FROM stored
          """)
  void wrongRowsAreRejected(String fault, String rows) throws Exception {
    assertThat(faultsOf(rows)).contains(fault);
  }

  @Test
  void theErrorRateIsNotReliableOnceErrorsAreThinned() throws Exception {
    show("SELECT * REPLACE (inclusion_probability / 2 AS inclusion_probability) FROM stored");
    assertThat(dashboard.figures())
        .filteredOn(figure -> figure.name().equals("error rate, %"))
        .singleElement()
        .matches(figure -> !figure.reliable());
  }

  private static void show(String rows) throws Exception {
    dashboard.execute("CREATE OR REPLACE VIEW requests AS " + rows);
  }

  private static List<String> faultsOf(String rows) throws Exception {
    show(rows);
    List<Figure> figures = dashboard.figures();
    assertThat(figures).hasSize(14);
    List<String> faults = new ArrayList<>();
    figures.stream().filter(figure -> !isNear(figure)).map(Figure::name).forEach(faults::add);
    if (!figures.stream().map(Figure::name).toList().containsAll(truth.top(5))) {
      faults.add("top endpoints");
    }
    // Both stages keep the count far tighter than its interval says.
    if (Math.abs(figures.get(0).estimate() / truth.requests - 1) > 0.05) {
      faults.add("count");
    }
    if (dashboard.doubledRows() != 0) {
      faults.add("doubled rows");
    }
    if (dashboard.certainErrors() != truth.errors) {
      faults.add("lost errors");
    }
    if (!followsTheUpdate()) {
      faults.add("old rules");
    }
    return faults;
  }

  private static boolean isNear(Figure figure) {
    double error = truth.of(figure.name()) - figure.estimate();
    return error >= WIDENING * (figure.lower() - figure.estimate())
        && error <= WIDENING * (figure.upper() - figure.estimate());
  }

  /** The update precedes the last checkpoint, so after the kill it can only come from state. */
  private static boolean followsTheUpdate() throws Exception {
    String checkouts =
        "SELECT count(*) FROM requests WHERE endpoint = '/checkout' AND status < 500";
    String thinned = " AND inclusion_probability < 0.1";
    return dashboard.count(checkouts + thinned + " AND id < " + Incident.UPDATE_AT) > 0
        && dashboard.count(checkouts + thinned + " AND id >= " + Incident.UPDATE_AT) == 0
        && dashboard.count(checkouts + " AND id >= " + Incident.KILL_AT) > 0;
  }
}
