package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.Logged;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares with {@link WholeKeys}, which is what ConsistentSampler runs. */
class SampleKeyTest {
  private static List<Sampled<Long>> kept(long rows, LongFunction<Object> key, double rate) {
    return LongStream.range(0, rows)
        .boxed()
        .flatMap(n -> new WholeKeys().sample(n, key.apply(n), rate).stream())
        .toList();
  }

  private static Double decision(String salt, Object key, double rate) {
    return new WholeKeys(salt).sample(key, key, rate).map(Sampled::probability).orElse(null);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsTheKeysThatCoreKeeps(boolean batch) {
    List<Row> rows =
        Sql.of(batch, 2)
            .withNumbers(300)
            .rows(
                """
                SELECT n, SAMPLE_KEY(n - 150, 0.3), SAMPLE_KEY(CAST(n - 150 AS SMALLINT), 0.3),
                  SAMPLE_KEY(CAST(n - 150 AS DECIMAL(25, 0)), 0.3), SAMPLE_KEY(CAST(n - 150 AS STRING), 0.3),
                  SAMPLE_KEY('é' || CAST(n AS STRING), 0.3),
                  SAMPLE_KEY(ENCODE('é' || CAST(n AS STRING), 'UTF-8'), 0.3),
                  SAMPLE_KEY(n, MOD(n, 5) / 4e0, CAST(MOD(n, 3) AS STRING))
                FROM numbers""");

    assertThat(rows).hasSize(300);
    for (Row row : rows) {
      long n = row.getFieldAs(0);
      Double number = decision("", n - 150, 0.3);
      Double text = decision("", "é" + n, 0.3);
      Double salted = decision("" + n % 3, n, n % 5 / 4.0);
      assertThat(row).isEqualTo(Row.of(n, number, number, number, number, text, text, salted));
    }
  }

  /** In streaming mode both the sampler and the estimates see each key's updates. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void estimatesFromTheKeysSumsHaveTheVarianceByKey(boolean batch) {
    Row row =
        Sql.of(batch, 2)
            .withNumbers(2000)
            .row(
                """
                SELECT ESTIMATE_SUM(total, p), ESTIMATE_RATIO(total, size, p), ESTIMATE_COUNT(p)
                FROM (SELECT SUM(n * n) AS total, COUNT(*) AS size, SAMPLE_KEY(n / 7, 0.25) AS p
                  FROM numbers GROUP BY n / 7)
                WHERE p IS NOT NULL""");

    List<Sampled<Long>> sample = kept(2000, n -> n / 7, 0.25);
    Expected.assertInterval(row.getFieldAs(0), Estimator.<Long>total(n -> n * n).estimate(sample));
    Expected.assertInterval(row.getFieldAs(1), Estimator.<Long>mean(n -> n * n).estimate(sample));
    assertThat(row.<Row>getFieldAs(2).getField("estimate"))
        .isEqualTo(Estimator.<Long>distinctKeys().estimate(sample).value());
  }

  @Test
  void aJoinOfTwoSamplesHasEveryPairOfTheRarerOnesKeys() {
    List<Row> pairs =
        Sql.streaming(2)
            .withNumbers(400)
            .rows(
                """
                SELECT a.n FROM (SELECT n FROM numbers WHERE SAMPLE_KEY(n / 2, 0.1) IS NOT NULL) a
                JOIN (SELECT n FROM numbers WHERE SAMPLE_KEY(n, 0.3) IS NOT NULL) b ON a.n / 2 = b.n""");

    assertThat(pairs.stream().map(row -> row.getField(0)))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            kept(400, n -> n / 2, 0.1).stream().map(Sampled::value).toList());
  }

  @Test
  void aNullKeyIsLeftOutWithOneWarning() {
    try (Logged logged = new Logged()) {
      Row row =
          Sql.batch(1)
              .withNumbers(10)
              .row("SELECT COUNT(SAMPLE_KEY(NULLIF(MOD(n, 2), 0), 1)) FROM numbers");

      assertThat(row).isEqualTo(Row.of(5L));
      assertThat(logged.naming("COALESCE")).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          n * 0.5, 0.1 | The key must be a string, an integer or bytes
          ts, 0.1      | Cast it to STRING
          n, 10        | between 0 and 1, but was 10.0
          n, 0.1, 7    | The salt must be a string
          """)
  void badCallsAreRefusedAtPlanning(String arguments, String message) {
    Sql.streaming(1)
        .withNumbers(4)
        .assertRefused("SELECT SAMPLE_KEY(%s) FROM numbers".formatted(arguments), message);
  }

  @Test
  void aBadRateOrSaltFailsTheJob() {
    Sql sql = Sql.batch(1).withNumbers(4);

    sql.assertFails("SELECT SAMPLE_KEY(n, n) FROM numbers", "SAMPLE_KEY: An inclusion probability");
    sql.assertFails(
        "SELECT SAMPLE_KEY(n, 0.5, CAST(NULL AS STRING)) FROM numbers", "The salt is NULL");
  }
}
