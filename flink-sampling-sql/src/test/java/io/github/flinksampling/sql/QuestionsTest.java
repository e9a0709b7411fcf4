package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Quantiles, ratios and reliability, beside core's. */
class QuestionsTest {
  /** As if each row had been sampled with the probability P. */
  static final String CALLS =
      """
      ESTIMATE_QUANTILE(MOD(n * n, 101), 0.5, P, 0.8), ESTIMATE_RATIO(n * n, n + 1, P),
      ESTIMATE_QUANTILE_IS_RELIABLE(MOD(n * n, 101), 0.5, P, 0.8),
      ESTIMATE_RATIO_IS_RELIABLE(n * n, n + 1, P)"""
          .replaceAll("\\bP\\b", "(MOD(n, 8) + 1) / 16e0");

  /** Checks the results of {@link #CALLS}, from the given field on. */
  static void assertMatchesCore(Row row, int first, long[] units) {
    List<Sampled<Long>> sample =
        Arrays.stream(units).mapToObj(n -> Sampled.of(n, (n % 8 + 1) / 16.0)).toList();
    List<Estimator<Long>> questions =
        List.of(
            Estimator.<Long>quantile(n -> n * n % 101, 0.5).withConfidence(0.8),
            Estimator.ratio(n -> n * n, n -> n + 1));
    for (int i = 0; i < 2; i++) {
      Expected.assertEstimate(row.getFieldAs(first + i), questions.get(i).estimate(sample));
      assertThat(row.getField(first + 2 + i))
          .isEqualTo(questions.get(i).estimate(sample).isReliable());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void windowsHaveTheAnswersOfCore(boolean batch) {
    Sql sql = Sql.of(batch, 2);
    List<Row> rows =
        sql.withNumbers(sql.streams.fromSequence(0, 1829), 3000)
            .rows(
                """
                SELECT window_end, %s
                FROM TABLE(HOP(TABLE numbers, DESCRIPTOR(ts), INTERVAL '10' MINUTE, INTERVAL '20' MINUTE))
                GROUP BY window_start, window_end"""
                    .formatted(CALLS));

    assertThat(rows).hasSize(5);
    rows.forEach(
        row -> assertMatchesCore(row, 1, Expected.window(row.getFieldAs(0), 1200, 0, 1, 1830)));
    assertThat(rows.stream().map(row -> row.getField(3))).contains(true, false);
    assertThat(rows.stream().map(row -> row.getField(4))).contains(true, false);
  }

  @Test
  void aSumIsReliableUnlessItHasFewRowsOrAFewRowsDominate() {
    String calls =
        "ESTIMATE_SUM_IS_RELIABLE(y, 0.1), ESTIMATE_MEAN_IS_RELIABLE(y, 0.1),"
            + " ESTIMATE_COUNT_IS_RELIABLE(0.1)";
    Sql sql = Sql.batch(1).withNumbers(500);
    String query = "SELECT " + calls + " FROM (SELECT n, %s AS y FROM numbers) WHERE n < %d";

    assertThat(sql.row(query.formatted("n", 500))).isEqualTo(Row.of(true, true, true));
    assertThat(sql.row(query.formatted("1e0 / (n + 1)", 500)))
        .isEqualTo(Row.of(false, false, true));
    assertThat(sql.row(query.formatted("n", 5))).isEqualTo(Row.of(false, false, false));
    assertThat(sql.row(query.formatted("n", 0))).isEqualTo(Row.of(false, false, false));
  }

  @Test
  void aQuantileOfManyDistinctValuesIsWithinABinOfCores() {
    Row quantile =
        Sql.batch(2)
            .withNumbers(20_000)
            .row("SELECT ESTIMATE_QUANTILE(SQRT(n), 0.9, 0.1) FROM numbers")
            .getFieldAs(0);
    double exact =
        Estimator.<Long>quantile(n -> Math.sqrt(n), 0.9)
            .estimate(LongStream.range(0, 20_000).mapToObj(n -> Sampled.of(n, 0.1)).toList())
            .value();

    assertThat(quantile.<Double>getFieldAs("estimate")).isBetween(exact, exact * 1.002);
  }

  @Test
  void aRowWithANullCountsTowardsNeitherSideOfARatio() {
    Row row =
        Sql.batch(1)
            .row(
                """
                SELECT ESTIMATE_RATIO(y, x, 0.5), ESTIMATE_QUANTILE(x, 0.5, 0.5) FILTER (WHERE y = 9)
                FROM (VALUES (1, 4), (9, CAST(NULL AS INT)), (CAST(NULL AS INT), 9)) AS t(y, x)""");

    assertThat(row.getField(0)).isEqualTo(Row.of(0.25, null, null, null, 0.95, 1L));
    assertThat(row.getField(1)).isEqualTo(Row.of(null, null, null, null, null, 0L));
  }

  @Test
  void aBadOrMisplacedLevelIsRefused() {
    Sql sql = Sql.batch(1).withNumbers(4);
    String query = "SELECT ESTIMATE_QUANTILE(%s) FROM (SELECT n, (n + 1) / 8e0 AS p FROM numbers)";

    sql.assertRefused(query.formatted("n, 99, p"), "such as 0.99 for p99, but was 99.0");
    sql.assertRefused(query.formatted("n, p, 0.99"), "the two look swapped");
    sql.assertFails(query.formatted("n, 99 / 100, p"), "such as 0.99 for p99, but was 0.0");
    sql.assertFails(query.formatted("n, p, p"), "met q = 0.125 and q = 0.25 in one group");
    sql.assertFails(query.formatted("LN(n), 0.5, p"), "ESTIMATE_QUANTILE: A value to estimate");
  }
}
