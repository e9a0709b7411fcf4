package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.Rotation;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Estimates over updating input equal fresh ones of the rows that remain, to 10^-9. */
class RetractionTest {
  private static final String[] TWO_PHASES = {
    "table.exec.mini-batch.enabled=true",
    "table.exec.mini-batch.allow-latency=1 s",
    "table.exec.mini-batch.size=97",
    "table.optimizer.agg-phase-strategy=TWO_PHASE"
  };

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void replacedRowsLeaveNoTrace(boolean twoPhases) {
    assertOnlyTheLastRowsCount(twoPhases ? Sql.streaming(2, TWO_PHASES) : Sql.streaming(2), 2000);
  }

  /** Each row but the last 200 is inserted and then retracted. */
  @Test
  @Tag("slow")
  void soAfterAMillionChanges() {
    Assumptions.assumeTrue(
        Rotation.includes(Sql.OLDEST_FLINK ? 1 : 0, 2), "the other Flink's turn");
    // Mini-batches smaller than the number of keys let every change through.
    assertOnlyTheLastRowsCount(Sql.streaming(1, TWO_PHASES), 500_200);
  }

  /** The rows that get replaced are 10^20 times larger than the last 200. */
  private static void assertOnlyTheLastRowsCount(Sql sql, long rows) {
    Row row =
        sql.withNumbers(rows)
            .row(
                """
                SELECT ESTIMATE_SUM(y, p), ESTIMATE_COUNT(p), ESTIMATE_MEAN(y, p), ESTIMATE_RATIO(y, n, p),
                  ESTIMATE_SUM_IS_RELIABLE(y, p)
                FROM (SELECT n, (MOD(n, 13) + 0.1e0) * CASE WHEN n < %d THEN 1e20 ELSE 1e0 END AS y,
                    (MOD(n, 7) + 3) / 10e0 AS p
                  FROM (SELECT MAX(n) AS n FROM numbers GROUP BY MOD(n, 200)))"""
                    .formatted(rows - 200));

    List<Sampled<Long>> last =
        LongStream.range(rows - 200, rows)
            .mapToObj(n -> Sampled.of(n, (n % 7 + 3) / 10.0))
            .toList();
    List<Estimator<Long>> questions =
        List.of(
            Estimator.total(n -> n % 13 + 0.1),
            Estimator.count(),
            Estimator.mean(n -> n % 13 + 0.1),
            Estimator.ratio(n -> n % 13 + 0.1, n -> n));
    for (int i = 0; i < questions.size(); i++) {
      Expected.assertEstimate(row.getFieldAs(i), questions.get(i).estimate(last));
    }
    assertThat(row.getField(4)).isEqualTo(questions.get(0).estimate(last).isReliable());
  }

  @Test
  void anEstimateRunsAfterALeftJoin() {
    Row row =
        Sql.streaming(2)
            .withNumbers(200)
            .row(
                """
                SELECT %s FROM (SELECT a.n FROM numbers a
                  LEFT JOIN (SELECT 2 * n AS even FROM numbers) b ON a.n = even WHERE even IS NULL)"""
                    .formatted(EstimateQueryTest.CALLS));

    EstimateQueryTest.assertMatchesCore(
        row, 0, LongStream.range(0, 200).filter(n -> n % 2 == 1).toArray());
  }

  @Test
  void anOverWindowDropsItsOldRows() {
    List<Row> rows =
        Sql.streaming(1)
            .withNumbers(40)
            .rows(
                """
                SELECT n, ESTIMATE_SUM(n, 0.5) OVER (ORDER BY ts ROWS BETWEEN 2 PRECEDING AND CURRENT ROW)
                FROM numbers WHERE n > 0""");

    assertThat(rows).hasSize(39);
    assertThat(rows.get(38).<Row>getFieldAs(1).getField("estimate"))
        .isEqualTo(2.0 * (37 + 38 + 39));
  }

  @Test
  void aGroupWhoseRowsAllLeftIsAsOneThatHadNone() {
    Row row =
        Sql.streaming(1)
            .withNumbers(20)
            .row(
                """
                SELECT ESTIMATE_SUM(n, 0.5) FILTER (WHERE n < 10), ESTIMATE_COUNT(0.5) FILTER (WHERE n < 10)
                FROM (SELECT MAX(n) AS n FROM numbers GROUP BY MOD(n, 2))""");

    assertThat(row.getField(0)).isEqualTo(Row.of(null, null, null, null, null, 0L));
    assertThat(row.getField(1)).isEqualTo(Row.of(0.0, null, null, null, null, 0L));
  }
}
