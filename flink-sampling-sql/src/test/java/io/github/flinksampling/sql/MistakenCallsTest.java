package io.github.flinksampling.sql;

import static org.apache.flink.table.api.Expressions.$;
import static org.apache.flink.table.api.Expressions.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.flinksampling.core.testing.Logged;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls that look right and would give a wrong answer without a word. */
class MistakenCallsTest {
  private static Sql session() {
    return Sql.streaming(1)
        .withNumbers(40)
        .run(
            "CREATE TEMPORARY VIEW t AS SELECT n, ts, MOD(n, 2) AS k, 0.1 AS p, 1 / (n + 2) AS zero"
                + " FROM numbers");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ESTIMATE_COUNT(1, p)                | ESTIMATE_COUNT(inclusion_probability)
          ESTIMATE_COUNT(1.0, p)              | ESTIMATE_COUNT(inclusion_probability)
          ESTIMATE_COUNT(1, 0.1)              | ESTIMATE_COUNT(inclusion_probability)
          ESTIMATE_COUNT(k, p)                | ESTIMATE_COUNT(inclusion_probability)
          ESTIMATE_COUNT_IS_RELIABLE(1, p)    | ESTIMATE_COUNT_IS_RELIABLE(inclusion_probability)
          ESTIMATE_SUM(n, 1, p)               | ESTIMATE_SUM(value, inclusion_probability)
          ESTIMATE_MEAN(n, k, p)              | ESTIMATE_MEAN(value, inclusion_probability)
          ESTIMATE_RATIO(n, k, 1, p)          | ESTIMATE_RATIO(y, x, inclusion_probability)
          ESTIMATE_QUANTILE(n, 0.5, 1, p)     | ESTIMATE_QUANTILE(value, q, inclusion_probability)
          """)
  void aProbabilityInThePlaceOfTheConfidenceIsRefused(String wrong, String right) {
    session().assertRefused("SELECT " + wrong + " FROM t", "Write " + right);
  }

  @Test
  void soInTheTableApi() {
    Sql sql = session();

    assertThatThrownBy(() -> sql.tables.from("t").select(call("ESTIMATE_COUNT", 1, $("p"))))
        .hasStackTraceContaining("Write ESTIMATE_COUNT(inclusion_probability)");
  }

  @Test
  void aComputedConfidenceStillRunsAndALowOneIsWarnedOf() {
    try (Logged logged = new Logged()) {
      Sql sql = session();
      Row row = sql.row("SELECT ESTIMATE_COUNT(p, 1 - p), ESTIMATE_COUNT(1, 0.9) FROM t");
      assertThat(row.<Row>getFieldAs(0).getField("confidence")).isEqualTo(0.9);
      assertThat(row.<Row>getFieldAs(1).getField("estimate")).isEqualTo(40.0);
      assertThat(logged.naming("confidence")).isEmpty();

      sql.row("SELECT ESTIMATE_COUNT(1e0 / (n + 1), p) FROM t");
      assertThat(logged.naming("write ESTIMATE_COUNT(inclusion_probability)")).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SAMPLE_IDS(input => TABLE t, rate => 1/100)",
        "SAMPLE_IDS(input => TABLE t, probability => DESCRIPTOR(zero))",
        "SAMPLE_IDS(input => TABLE t, weight => DESCRIPTOR(zero), tau => 0.5)",
        "(SELECT SAMPLE_CHAO(3, 1/100, n) AS s FROM t) WHERE CARDINALITY(s) > 0",
        "t, LATERAL TABLE(SAMPLE_ROWS(k, 1/100))",
        "t, LATERAL TABLE(SAMPLE_ROWS(k, zero))",
        "t WHERE SAMPLE_KEY(n, 1/100) IS NOT NULL"
      })
  void anIntegerDivisionThatGivesZeroIsWarnedOfOnce(String from) {
    assumeFalse(Sql.OLDEST_FLINK && from.startsWith("SAMPLE_IDS"));
    try (Logged logged = new Logged()) {
      assertThat(session().rows("SELECT * FROM " + from)).isEmpty();

      assertThat(logged.naming("1/100 is the integer 0")).hasSize(1);
    }
  }

  @Test
  void onTimeRefusesProcessingTimeWhichPassesThroughWithoutIt() {
    assumeFalse(Sql.OLDEST_FLINK);
    Sql sql =
        session()
            .run("CREATE TEMPORARY VIEW timed AS SELECT n, PROCTIME() AS pt FROM numbers")
            .run("CREATE TEMPORARY VIEW s AS SELECT * FROM SAMPLE_IDS(TABLE timed, 0.5)");

    sql.assertRefused(
        "SELECT * FROM SAMPLE_IDS(input => TABLE timed, rate => 0.5, on_time => DESCRIPTOR(pt))",
        "on_time must name an event-time column");
    List<Row> counts =
        sql.rows("SELECT COUNT(*) OVER (ORDER BY pt) FROM s WHERE pt > TO_TIMESTAMP_LTZ(1e12, 3)");
    assertThat(counts).hasSize(20).contains(Row.of(20L));
  }

  @Test
  void aUidMakesSeededRowsIndependentOfHowTheNameIsTyped() {
    assumeFalse(Sql.OLDEST_FLINK);
    String query = "SELECT n FROM %s(input => TABLE t, rate => 0.25, seed => 7%s)";
    Sql sql = session();

    assertThat(sql.rows(query.formatted("SAMPLE_IDS", "")))
        .isNotEqualTo(sql.rows(query.formatted("sample_ids", "")));
    assertThat(sql.rows(query.formatted("SAMPLE_IDS", ", uid => 'a'")))
        .isEqualTo(sql.rows(query.formatted("sample_ids", ", uid => 'a'")));
  }
}
