package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.types.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * SAMPLE_ROWS stays where the query puts it. At a quarter and in one subtask, IDS selects exactly
 * one of each four rows of a key, so every count here holds for every draw.
 */
class PlacementTest {
  private static final String QUARTER = "LATERAL TABLE(SAMPLE_ROWS(k, 0.25))";

  /**
   * The view t has 480 rows, two keys by turns, a minute to each 60. The view dim has each key
   * thrice.
   */
  private static Sql session(boolean batch) {
    return Sql.of(batch, 1)
        .withNumbers(480)
        .run("CREATE TEMPORARY VIEW t AS SELECT n, ts, MOD(n, 2) AS k FROM numbers")
        .run("CREATE TEMPORARY VIEW dim AS SELECT n AS d, MOD(n, 2) AS dk FROM numbers WHERE n < 6")
        .run("CREATE TEMPORARY VIEW s AS SELECT * FROM t, " + QUARTER);
  }

  private static Map<Long, Long> countsBy(List<Row> rows, long width) {
    return rows.stream()
        .collect(
            Collectors.groupingBy(row -> row.<Long>getFieldAs(0) / width, Collectors.counting()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aboveAndBelowAFilter(boolean batch) {
    Sql sql = session(batch);
    for (String query :
        List.of(
            "SELECT n FROM (SELECT * FROM t WHERE n >= 80), " + QUARTER,
            "SELECT n FROM s WHERE n >= 80",
            "SELECT n FROM s WHERE n * inclusion_probability >= 20")) {
      List<Row> rows = sql.rows(query);

      assertThat(rows).hasSize(100).doesNotHaveDuplicates();
      assertThat(countsBy(rows, 8))
          .allSatisfy(
              (block, count) -> {
                assertThat(block).isBetween(10L, 59L);
                assertThat(count).isEqualTo(2);
              });
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void belowAJoinARowKeepsAllItsPartners(boolean batch) {
    List<Row> rows = session(batch).rows("SELECT n, d FROM s JOIN dim ON k = dk");

    assertThat(rows).doesNotHaveDuplicates();
    assertThat(countsBy(rows, 1).values()).hasSize(120).containsOnly(3L);
  }

  /**
   * Each row of dim is a key, so a sample of either input would give other counts or whole rows.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aboveAJoinThePairsAreSampled(boolean batch) {
    List<Row> rows =
        session(batch)
            .rows("SELECT d, n FROM t JOIN dim ON k = dk, LATERAL TABLE(SAMPLE_ROWS(d, 0.25))");

    assertThat(rows).doesNotHaveDuplicates();
    assertThat(countsBy(rows, 1).values()).hasSize(6).containsOnly(60L);
    // The three partners of a key agree on all 60 rows with a chance of 16^-60.
    assertThat(rows.stream().map(row -> row.getField(1)).distinct()).hasSizeGreaterThan(120);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void belowAGroupByRowsAreSampledAndAboveItGroups(boolean batch) {
    Sql sql = session(batch);
    String groups =
        """
        SELECT k, COUNT(*) AS c FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '1' MINUTE))
        GROUP BY window_start, window_end, k""";

    assertThat(sql.rows("SELECT k, COUNT(*) FROM s GROUP BY k"))
        .containsExactlyInAnyOrder(Row.of(0, 60L), Row.of(1, 60L));
    assertThat(sql.rows("SELECT k, c FROM (" + groups + "), " + QUARTER))
        .containsExactlyInAnyOrder(Row.of(0, 30L), Row.of(0, 30L), Row.of(1, 30L), Row.of(1, 30L));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aboveAndBelowAUnion(boolean batch) {
    Sql sql = session(batch);
    String rest = "SELECT n + 1000 AS n, k + 2 AS k FROM t WHERE n < 80";

    List<Row> above =
        sql.rows("SELECT n FROM (SELECT n, k FROM t UNION ALL " + rest + "), " + QUARTER);
    List<Row> below = sql.rows("SELECT n, k FROM s UNION ALL " + rest);
    List<Row> twice = sql.rows("SELECT n FROM s UNION ALL SELECT n + 1000 FROM s");

    assertThat(countsBy(above, 1000)).isEqualTo(Map.of(0L, 120L, 1L, 20L));
    assertThat(countsBy(below, 1000)).isEqualTo(Map.of(0L, 120L, 1L, 80L));
    assertThat(countsBy(twice, 1000)).isEqualTo(Map.of(0L, 120L, 1L, 120L));
    List.of(above, below, twice).forEach(rows -> assertThat(rows).doesNotHaveDuplicates());
  }

  /** Two calls with equal arguments must not share one sampler, nor be merged into one. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoStagesEachDecide(boolean batch) {
    Row row =
        session(batch)
            .row(
                "SELECT COUNT(*), SUM(1 / (p * q)) FROM t, %1$s AS a(p), %1$s AS b(q)"
                    .formatted(QUARTER));

    assertThat(row).isEqualTo(Row.of(30L, 480.0));
  }
}
