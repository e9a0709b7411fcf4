package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.core.testing.Logged;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The queries are unseeded, and assert only what holds for every draw. */
class SampleRowsTest {
  /** The false-alarm rate is that of {@link DesignChecks}. "Aa" and "BB" share a hash code. */
  @Test
  void twoKeysDrawIndependentPivotalDesigns() {
    double[] pi = {0.3, 0.6, 0.5, 0.45};
    Map<Long, Double> one = ExactDesigns.pivotal(pi);
    Map<Long, Double> both = new HashMap<>();
    one.forEach((a, p) -> one.forEach((b, q) -> both.put(a | b << pi.length, p * q)));

    DesignChecks.assertDesign(
        both,
        100_000,
        seed -> {
          List<RowData> selected = new ArrayList<>();
          SampleRows function = new SampleRows();
          function.setCollector(new ListCollector<>(selected));
          function.start(seed);
          long sample = 0;
          for (int row = 0; row < 2 * pi.length; row++) {
            function.eval(StringData.fromString(row % 2 == 0 ? "Aa" : "BB"), pi[row / 2]);
            sample |= (long) selected.size() << (row / 2 + row % 2 * pi.length);
            selected.clear();
          }
          return sample;
        });
  }

  @Test
  void whereItsInputRowsAreHiddenItWarnsOnceThatUpdatesGoUnchecked() {
    try (Logged logged = new Logged()) {
      Sql sql = Sql.of(false, 1);
      sql.withNumbers(sql.streams.fromSequence(0, 9), 1)
          .rows("SELECT n FROM numbers, LATERAL TABLE(SAMPLE_ROWS(n, 1))");
      assertThat(logged.naming("append-only")).isEmpty();

      SampleRows function = new SampleRows();
      function.setCollector(new ListCollector<>(new ArrayList<>()));
      function.start(1);
      function.eval(1, 0.5);
      function.eval(2, 0.5);
      assertThat(logged.naming("append-only")).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachKeysCountIsWithinTheParallelismOfItsProbabilities(boolean batch) {
    Sql sql = Sql.of(batch, 3, "execution.batch.adaptive.auto-parallelism.enabled=false");
    List<Row> rows =
        sql.withNumbers(sql.streams.fromSequence(0, 29_999), 1)
            .rows(
                """
                SELECT n, inclusion_probability
                FROM numbers, LATERAL TABLE(SAMPLE_ROWS(MOD(n, 50), MOD(n, 11) / 10e0))""");

    double[] excess = new double[50];
    LongStream.range(0, 30_000).forEach(n -> excess[(int) (n % 50)] -= n % 11 / 10.0);
    for (Row row : rows) {
      long n = row.getFieldAs(0);
      excess[(int) (n % 50)]++;
      assertThat(row.<Double>getFieldAs(1)).isPositive().isEqualTo(n % 11 / 10.0);
    }
    assertThat(excess).containsExactly(new double[50], within(3.0));
    assertThat(rows.stream().map(row -> row.getField(0)).distinct()).hasSameSizeAs(rows);
  }

  /** Eight keys of 64 rows each, so one sampler for each selects exactly 16. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "NULLIF(CAST(k AS STRING), '3')",
        "CAST(k AS DECIMAL(30, 2))",
        "ENCODE(CAST(k AS STRING), 'UTF-8')",
        "TIMESTAMPADD(SECOND, k, TIMESTAMP '2001-01-01 00:00:00')",
        "ROW(MOD(k, 2), ARRAY[CAST(k / 2 AS STRING), 'x'])"
      })
  void anyPlainTypeIsAKey(String key) {
    List<Row> counts =
        Sql.batch(1)
            .withNumbers(512)
            .rows(
                """
                SELECT COUNT(*) FROM (SELECT CAST(MOD(n, 8) AS INT) AS k FROM numbers),
                  LATERAL TABLE(SAMPLE_ROWS(%s, 0.25)) GROUP BY k"""
                    .formatted(key));

    assertThat(counts).hasSize(8).containsOnly(Row.of(16L));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thePlanHasNoExchangeAndTheJobOneChain(boolean batch) {
    Sql sql = Sql.of(batch, 2);
    sql.withNumbers(sql.streams.fromSequence(0, 9), 1);
    for (String call :
        List.of("SAMPLE_ROWS(n, 0.5)", "SAMPLE_BUDGET(n, ts, 5, INTERVAL '1' HOUR)")) {
      String query = "SELECT n FROM numbers, LATERAL TABLE(%s)".formatted(call);
      sql.tables.toDataStream(sql.tables.sqlQuery(query));

      assertThat(sql.tables.explainSql(query)).contains("Correlate").doesNotContain("Exchange");
      assertThat(sql.streams.getStreamGraph(false).getJobGraph().getNumberOfVertices()).isOne();
    }
  }

  @Test
  void aNullProbabilitySelectsNothingAndALeftJoinKeepsTheOthers() {
    Row counts =
        Sql.batch(1)
            .withNumbers(200)
            .row(
                """
                SELECT COUNT(*), COUNT(inclusion_probability), COUNT(inclusion_probability) FILTER (WHERE n >= 80)
                FROM numbers
                LEFT JOIN LATERAL TABLE(SAMPLE_ROWS(n < 80, CASE WHEN n < 80 THEN 0.25 END)) ON TRUE""");

    assertThat(counts).isEqualTo(Row.of(200L, 20L, 0L));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1, 0.1         | At least one argument must be a column
          n, 1.5         | between 0 and 1, but was 1.5
          n, ts          | The probability must be numeric
          MAP[n, 1], 0.1 | The key cannot have the type MAP
          """)
  void badCallsAreRefusedAtPlanning(String arguments, String message) {
    String query = "SELECT * FROM numbers, LATERAL TABLE(SAMPLE_ROWS(%s))".formatted(arguments);

    Sql.streaming(1).withNumbers(4).assertRefused(query, message);
    Sql.batch(1).withNumbers(4).assertRefused(query, message);
  }

  @Test
  void constantExpressionsNeverDecideForAllRowsAtOnce() {
    String query = "SELECT COUNT(*) FROM numbers, LATERAL TABLE(SAMPLE_ROWS(1, 1e0 / 4))";
    String cure =
        "SELECT COUNT(*) FROM (SELECT *, 1 AS k FROM numbers), LATERAL TABLE(SAMPLE_ROWS(k, 0.25))";
    Sql batch = Sql.batch(1).withNumbers(100);

    assertThat(Sql.streaming(1).withNumbers(100).row(query)).isEqualTo(Row.of(25L));
    batch.assertFails(query, Sql.OLDEST_FLINK ? "not enough rules" : "must be a column");
    assertThat(batch.row(cure)).isEqualTo(Row.of(25L));
  }

  @Test
  void aBadProbabilityOrUpdatingInputFailsTheJob() {
    Sql sql = Sql.streaming(1).withNumbers(10);
    String updating =
        "SELECT * FROM (SELECT MOD(n, 2) AS k, MAX(ts) AS t FROM numbers GROUP BY MOD(n, 2)),"
            + " LATERAL TABLE(%s)";

    sql.assertFails(
        "SELECT * FROM numbers, LATERAL TABLE(SAMPLE_ROWS(1, n))",
        "SAMPLE_ROWS: An inclusion probability must be between 0 and 1, but was 2.0");
    sql.assertFails(updating.formatted("SAMPLE_ROWS(k, 0.5)"), "Use SAMPLE_KEY");
    sql.assertFails(
        updating.formatted("SAMPLE_BUDGET(k, t, 5, INTERVAL '1' HOUR)"), "Use SAMPLE_KEY");
  }
}
