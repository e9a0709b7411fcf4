package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.budget.SharedBudget;
import io.github.flinksampling.core.testing.Logged;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The queries are unseeded, and assert only what holds for every draw. */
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

  /** A row every second for 100 minutes, in an order that jumps by so many seconds. */
  private static List<Row> jumping(int step, int within) {
    return Sql.batch(1)
        .withNumbers(6000)
        .rows(
            """
            SELECT m FROM (SELECT n / %2$d * %2$d + MOD(n * %1$d, %2$d) AS m FROM numbers),
              LATERAL TABLE(SAMPLE_BUDGET(MOD(m, 2), TO_TIMESTAMP_LTZ(m * 1000, 3), 4, INTERVAL '1' MINUTE))"""
                .formatted(step, within));
  }

  @Test
  void periodsThatInterleaveEachStayWithinTwiceTheTarget() {
    try (Logged logged = new Logged()) {
      Map<Long, Long> counts =
          numbers(jumping(61, 600))
              .boxed()
              .collect(Collectors.groupingBy(m -> m / 60, Collectors.counting()));

      assertThat(counts.values()).hasSize(100).allMatch(count -> count <= 8);
      assertThat(logged.naming("Sort by time")).isEmpty();
    }
  }

  @Test
  void rowsShuffledOverTooManyPeriodsAreWarnedOf() {
    try (Logged logged = new Logged()) {
      jumping(2311, 6000);

      assertThat(logged.naming("Sort by time")).hasSize(1);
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
