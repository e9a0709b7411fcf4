package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimateQueryTest {
  /** Sum, count and mean of n squared, as if each row had been sampled with the probability P. */
  static final String CALLS =
      "ESTIMATE_SUM(n * n, P), ESTIMATE_COUNT(P, 0.9), ESTIMATE_MEAN(n * n, P, 0.99)"
          .replace("P", "(MOD(n, 8) + 1) / 8e0");

  /** Checks the results of {@link #CALLS}, from the given field on. */
  static void assertMatchesCore(Row row, int first, long[] units) {
    assertMatches(row, first, units, Estimator::estimate);
  }

  static void assertMatches(
      Row row,
      int first,
      long[] units,
      BiFunction<Estimator<Long>, List<Sampled<Long>>, Estimate> core) {
    List<Sampled<Long>> sample =
        Arrays.stream(units).mapToObj(n -> Sampled.of(n, (n % 8 + 1) / 8.0)).toList();
    List<Estimator<Long>> estimators =
        List.of(
            Estimator.<Long>total(n -> n * n),
            Estimator.<Long>count().withConfidence(0.9),
            Estimator.<Long>mean(n -> n * n).withConfidence(0.99));
    for (int call = 0; call < estimators.size(); call++) {
      Expected.assertEstimate(
          row.getFieldAs(first + call), core.apply(estimators.get(call), sample));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void windowsHaveTheEstimatesOfCore(boolean batch) {
    Sql sql = batch ? Sql.batch(2) : Sql.streaming(2);
    List<Row> rows =
        sql.withNumbers(sql.streams.fromSequence(0, 299), 1000)
            .rows(
                """
                SELECT window_end, %s
                FROM TABLE(HOP(TABLE numbers, DESCRIPTOR(ts), INTERVAL '1' MINUTE, INTERVAL '2' MINUTE))
                GROUP BY window_start, window_end"""
                    .formatted(CALLS));

    assertThat(rows).hasSize(6);
    rows.forEach(
        row -> assertMatchesCore(row, 1, Expected.window(row.getFieldAs(0), 120, 0, 1, 300)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void errorsThatWereAllKeptHaveFiniteIntervals(boolean batch) {
    Sql sql = batch ? Sql.batch(2) : Sql.streaming(2);
    Row row =
        sql.withNumbers(sql.streams.fromSequence(0, 1999), 1)
            .row(
                """
                SELECT ESTIMATE_MEAN(failed, p), ESTIMATE_SUM(failed, p)
                FROM TABLE(TUMBLE(
                  (SELECT ts, MOD(n, 2) AS failed, IF(MOD(n, 2) = 1, 1E0, 1E-2) AS p FROM numbers),
                  DESCRIPTOR(ts), INTERVAL '1' DAY))
                GROUP BY window_start, window_end""");

    assertThat(row.<Row>getFieldAs(0).<Double>getFieldAs("lower_bound")).isBetween(0.0092, 0.0094);
    assertThat(row.<Row>getFieldAs(0).<Double>getFieldAs("upper_bound")).isBetween(0.0128, 0.013);
    assertThat(row.<Row>getFieldAs(1).<Double>getFieldAs("lower_bound")).isEqualTo(1000);
    assertThat(row.<Row>getFieldAs(1).<Double>getFieldAs("upper_bound")).isBetween(1290.0, 1300.0);
  }

  @Test
  void nullsAreIgnoredAndWhatIsUnknownIsNull() {
    Row row =
        Sql.batch(1)
            .row(
                """
                SELECT ESTIMATE_MEAN(v, p), ESTIMATE_COUNT(p), ESTIMATE_SUM(v, 1),
                  ESTIMATE_SUM(v, p) FILTER (WHERE v > 100), ESTIMATE_MEAN(v, p) FILTER (WHERE v > 100),
                  ESTIMATE_COUNT(p) FILTER (WHERE v > 100)
                FROM (VALUES (CAST(3 AS TINYINT), 0.5), (CAST(NULL AS TINYINT), 0.25),
                  (CAST(7 AS TINYINT), CAST(NULL AS DECIMAL(3, 2)))) AS t(v, p)""");

    assertThat(row.getField(0)).isEqualTo(Row.of(3.0, null, null, null, 0.95, 1L));
    assertThat(row.<Row>getFieldAs(1).getField("estimate")).isEqualTo(6.0);
    assertThat(row.getField(2)).isEqualTo(Row.of(10.0, 10.0, 10.0, 0.0, 0.95, 2L));
    assertThat(row.getField(3)).isEqualTo(Row.of(null, null, null, null, null, 0L));
    assertThat(row.getField(4)).isEqualTo(row.getField(3));
    assertThat(row.getField(5)).isEqualTo(Row.of(0.0, null, null, null, null, 0L));
  }

  @Test
  void badCallsAndUpdatingInputAreRefusedAtPlanning() {
    Sql sql = Sql.streaming(1).withNumbers(4);

    sql.assertRefused("SELECT ESTIMATE_SUM('x', 0.5) FROM numbers", "The value must be numeric");
    sql.assertRefused("SELECT ESTIMATE_COUNT(ts) FROM numbers", "The probability must be numeric");
    sql.assertRefused("SELECT ESTIMATE_SUM(n, 100) FROM numbers", "at most 1, but was 100.0");
    sql.assertRefused("SELECT ESTIMATE_MEAN(n, 0.5, 95) FROM numbers", "such as 0.95, but was 95");
    sql.assertRefused(
        "SELECT ESTIMATE_QUANTILE(c, 0.5, 0.5) FROM (SELECT COUNT(*) AS c FROM numbers GROUP BY n)",
        "Could not find an implementation method 'retract'");
  }

  @Test
  void aProbabilityOfZeroFailsTheJob() {
    Sql.streaming(1)
        .withNumbers(4)
        .assertFails(
            "SELECT ESTIMATE_COUNT(n) FROM numbers",
            "ESTIMATE_COUNT: The probability of a sampled record must be above 0");
  }
}
