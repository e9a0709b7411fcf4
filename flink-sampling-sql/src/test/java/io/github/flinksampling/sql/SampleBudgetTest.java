package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.budget.SharedBudget;
import io.github.flinksampling.core.testing.Logged;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The queries are unseeded, and assert only what holds for all but one in a million draws. */
class SampleBudgetTest {
  private static final int HOUR = 3600;
  private static final int ROWS = 6 * HOUR;

  /** One key has 18 rows an hour, and two others share the rest. */
  private static final String QUERY =
      """
      SELECT n, inclusion_probability FROM numbers, LATERAL TABLE(SAMPLE_BUDGET(
        CASE WHEN MOD(n, 200) = 0 THEN 2 ELSE MOD(n, 2) END, ts, 200, INTERVAL '1' HOUR))""";

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void probabilitiesAreThoseOfCoreAndTheRareKeyIsWhole(boolean batch) {
    SharedBudget core = new SharedBudget(200, Duration.ofHours(1));
    double[] expected =
        LongStream.range(0, ROWS)
            .mapToDouble(
                n -> core.probabilityOf(1000 * n, KeyHashes.of(n % 200 == 0 ? 2 : n % 2), 1))
            .toArray();

    List<Row> rows = Sql.of(batch, 1).withNumbers(ROWS).rows(QUERY);

    for (Row row : rows) {
      assertThat(row.getField(1)).isEqualTo(expected[(int) (long) row.getFieldAs(0)]);
    }
    assertThat((double) rows.size()).isCloseTo(Arrays.stream(expected).sum(), within(1.0));
    assertThat(numbers(rows).filter(n -> n >= 2 * HOUR && n % 200 == 0)).hasSize(4 * 18);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theTargetIsForAllSubtasksTogether(boolean batch) {
    Sql sql = Sql.of(batch, 3, "execution.batch.adaptive.auto-parallelism.enabled=false");
    sql.withNumbers(
        sql.streams.fromSequence(0, ROWS - 1).setParallelism(1).rebalance().map(n -> n), 1);

    List<Row> rows = sql.rows(QUERY);

    for (int hour = 2; hour < 6; hour++) {
      long period = hour;
      assertThat(numbers(rows).filter(n -> n / HOUR == period)).hasSizeBetween(180, 220);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"PROCTIME()", "TO_TIMESTAMP_LTZ(n, 3)", "CASE WHEN n > 20 THEN ts END"})
  void inputWithinTheTargetIsKeptWholeWhateverTheTime(String time) {
    Row row =
        Sql.streaming(1)
            .withNumbers(50)
            .row(
                """
                SELECT COUNT(*), MIN(inclusion_probability)
                FROM numbers, LATERAL TABLE(SAMPLE_BUDGET(MOD(n, 2), %s, 100, INTERVAL '1' DAY))"""
                    .formatted(time));

    assertThat(row).isEqualTo(Row.of(50L, 1.0));
  }

  /** Four partitions, each ten hours behind the one before, have 300 rows an hour each. */
  @Test
  void partitionsThatLagAreSampledEvenly() {
    Row row =
        Sql.batch(1)
            .withNumbers(60 * 1200)
            .row(
                """
                SELECT COUNT(*), MIN(inclusion_probability)
                FROM (SELECT n, n * 3 - MOD(n, 4) * 36000 AS s FROM numbers),
                  LATERAL TABLE(SAMPLE_BUDGET(MOD(n, 3), TO_TIMESTAMP_LTZ(s * 1000, 3), 100, INTERVAL '1' HOUR))
                WHERE s * inclusion_probability >= 7200 * inclusion_probability
                  AND s * inclusion_probability < 108000 * inclusion_probability""");

    assertThat(row.<Long>getFieldAs(0)).isBetween(28 * 85L, 28 * 115L);
    assertThat(row.<Double>getFieldAs(1)).isGreaterThan(0.2 / 12);
  }

  /** A twelfth of the rows has no user, and the others have one each. */
  @Test
  void theBusiestOfManyKeysIsNotStarved() {
    Row row =
        Sql.batch(1)
            .withNumbers(ROWS)
            .row(
                """
                SELECT SUM(CASE WHEN MOD(n, 12) = 0 THEN 1 ELSE 0 END), MIN(inclusion_probability)
                FROM numbers, LATERAL TABLE(SAMPLE_BUDGET(
                  CASE WHEN MOD(n, 12) > 0 THEN n END, ts, 1000, INTERVAL '1' HOUR))""");

    // About 100 are due, and fewer than 50 come with a probability below one in a million.
    assertThat(row.<Integer>getFieldAs(0)).isGreaterThan(50);
    assertThat(row.<Double>getFieldAs(1)).isGreaterThan(0.1 * 1000 / HOUR / 2);
  }

  @Test
  void aCostMakesTheTargetOneOfBytes() {
    List<Row> rows =
        Sql.batch(1)
            .withNumbers(ROWS)
            .rows(
                """
                SELECT n FROM numbers, LATERAL TABLE(SAMPLE_BUDGET(
                  MOD(n, 2), ts, 100000, INTERVAL '1' HOUR, CASE WHEN n < 3 * 3600 THEN 100 ELSE 1000 END))""");

    assertThat(numbers(rows).filter(n -> n / HOUR == 2)).hasSizeBetween(950, 1050);
    assertThat(numbers(rows).filter(n -> n / HOUR == 4)).hasSizeBetween(90, 110);
  }

  @ParameterizedTest
  @CsvSource({"11,3", "12,0"})
  void aTinyPartOfTheTargetIsWarnedOf(int target, int warnings) {
    Sql sql = Sql.streaming(3);
    sql.withNumbers(sql.streams.fromSequence(0, 99).setParallelism(1).rebalance().map(n -> n), 1);
    try (Logged logged = new Logged()) {
      sql.rows(QUERY.replace("ts, 200", "ts, " + target));

      assertThat(logged.naming("Use a lower parallelism")).hasSize(warnings);
    }
  }

  /** The manual warns of this. */
  @Test
  void flinkAppliesAFilterOnTheInputBeforeTheBudget() {
    List<Row> rows = Sql.batch(1).withNumbers(ROWS).rows(QUERY + " WHERE MOD(n, 100) = 1");

    assertThat(rows).hasSize(ROWS / 100).allMatch(row -> row.getField(1).equals(1.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          n, n, 5, INTERVAL '1' HOUR    | The time must be a timestamp
          n, ts, n, INTERVAL '1' HOUR   | The target must be an integer literal
          n, ts, 0, INTERVAL '1' HOUR   | The target must be between 1 and
          n, ts, 5, INTERVAL '1' HOUR, 'x' | The cost must be numeric
          n, ts, 5, INTERVAL '1' MONTH  | The period must be a literal of days or less
          n, ts, 5, INTERVAL '0' SECOND | The period must be between 1 ms and
          1, TIMESTAMP '2001-01-01 00:00:00', 5, INTERVAL '1' HOUR | must be a column
          """)
  void badCallsAreRefusedAtPlanning(String arguments, String message) {
    Sql.streaming(1)
        .withNumbers(4)
        .assertRefused(
            "SELECT * FROM numbers, LATERAL TABLE(SAMPLE_BUDGET(%s))".formatted(arguments),
            message);
  }

  private static LongStream numbers(List<Row> rows) {
    return rows.stream().mapToLong(row -> row.getFieldAs(0));
  }
}
