package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The statistical checks have the false-alarm rate of {@link DesignChecks}. */
class SampleIdsTest {
  private static final int KEYS = 10_000;

  @Test
  void partitionsDrawTheExactDesignIndependently() {
    double[] probabilities =
        Arrays.stream(new double[] {1, 2, 3, 4, 5})
            .map(w -> Probabilities.atRate(w, 0.15))
            .toArray();
    List<Row> rows =
        session(2, KEYS * 5, "n / 5 AS k, MOD(n, 5) + 1 AS w")
            .rows(call("weight => DESCRIPTOR(w), tau => 0.15, seed => 1"));

    long[] samples = new long[KEYS];
    for (Row row : rows) {
      int unit = number(row, "w") - 1;
      assertThat(row.getField("inclusion_probability")).isEqualTo(probabilities[unit]);
      samples[number(row, "k")] |= 1L << unit;
    }
    DesignChecks.assertDesign(ExactDesigns.pivotal(probabilities), samples);
    assertThatThrownBy(
            () -> DesignChecks.assertDesign(ExactDesigns.systematic(probabilities), samples))
        .isInstanceOf(AssertionError.class);
  }

  @Test
  void twoCallsWithOneSeedAndKeysWithOneHashCodeDrawIndependently() {
    String twice =
        "SELECT n, %d AS stage FROM (" + call("rate => 0.5, seed => 1, uid => '%s'") + ")";
    List<Row> rows =
        session(2, KEYS, "n, CONCAT(CAST(n / 2 AS STRING), IF(MOD(n, 2) = 0, 'Aa', 'BB')) AS k")
            .rows(twice.formatted(0, "first") + " UNION ALL " + twice.formatted(1, "second"));

    long[] samples = new long[KEYS / 2];
    for (Row row : rows) {
      samples[number(row, "n") / 2] |= 1L << (number(row, "n") % 2 + 2 * number(row, "stage"));
    }
    DesignChecks.assertDesign(ExactDesigns.poisson(.5, .5, .5, .5), samples);
  }

  @Test
  void aLaterStageInAnotherJobDrawsIndependentlyOfTheFirst() {
    Sql sql = session(1, KEYS / 2, "n AS k, 0.5 AS p");
    long[] samples = new long[KEYS / 2];

    sql.rows(call("rate => 0.5, seed => 1")).forEach(row -> samples[number(row, "k")] |= 1);
    sql.rows(call("rate => 0.5, seed => 1, earlier_probability => DESCRIPTOR(p)"))
        .forEach(row -> samples[number(row, "k")] |= 2);

    DesignChecks.assertDesign(ExactDesigns.poisson(.5, .5), samples);
  }

  /** Each key has a certain row first, from which every stage would take the same seed. */
  @Test
  void threeJobsWithOneSeedDrawIndependentlyAfterACertainRow() {
    long[] samples = new long[KEYS / 2];
    for (int stage = 0; stage < 3; stage++) {
      int bit = 1 << stage;
      String columns =
          "n / 2 AS k, IF(MOD(n, 2) = 0, 1.0, 0.5) AS p, IF(MOD(n, 2) = 0, 1.0, %s) AS earlier"
              .formatted(Math.pow(0.5, stage));
      String earlier = stage == 0 ? "" : ", earlier_probability => DESCRIPTOR(earlier)";
      List<Row> rows =
          session(1, KEYS, columns).rows(call("probability => DESCRIPTOR(p), seed => 7" + earlier));
      assertThat(rows).filteredOn(row -> number(row, "p") == 1).hasSize(KEYS / 2);
      rows.stream()
          .filter(row -> number(row, "p") < 1)
          .forEach(row -> samples[number(row, "k")] |= bit);
    }
    DesignChecks.assertDesign(ExactDesigns.poisson(.5, .5, .5), samples);
  }

  @Test
  void onlyASeedRepeatsTheOutputWhateverTheParallelismAndThePlan() {
    String columns = "n, MOD(n, 7) AS k";
    List<Row> seeded = session(1, 2000, columns).rows(call("rate => 0.1, seed => 1"));
    Sql other =
        Sql.streaming(3)
            .withNumbers(3000)
            .run("CREATE TEMPORARY VIEW t AS SELECT " + columns + " FROM numbers WHERE n < 2000");

    assertThat(other.rows(call("rate => 0.1, seed => 1")))
        .containsExactlyInAnyOrderElementsOf(seeded);
    assertThat(Set.copyOf(other.rows(call("rate => 0.1, seed => 2"))))
        .isNotEqualTo(Set.copyOf(seeded));
    assertThat(Set.copyOf(other.rows(call("rate => 0.1"))))
        .isNotEqualTo(Set.copyOf(other.rows(call("rate => 0.1"))));
  }

  @Test
  void stagesMultiplyOverAnUnpartitionedTable() {
    List<Row> rows =
        session(2, 2000, "n")
            .run("CREATE FUNCTION thin AS '" + SampleIds.class.getName() + "'")
            .run(
                "CREATE TEMPORARY VIEW once AS SELECT n, inclusion_probability AS p FROM thin(TABLE t, 0.1)")
            .rows(
                "SELECT inclusion_probability FROM SAMPLE_IDS(input => TABLE once, rate => 0.5,"
                    + " earlier_probability => DESCRIPTOR(p))");

    assertThat(rows).hasSize(100).containsOnly(Row.of(0.05));
  }

  @Test
  void aNullProbabilitySelectsNothingAndANullKeyIsAKey() {
    List<Row> rows =
        session(
                1,
                80,
                "n, NULLIF(MOD(n, 2), 0) AS k, CASE WHEN n >= 40 THEN 0.25 WHEN n >= 20 THEN 0 END AS p")
            .rows(call("probability => DESCRIPTOR(p), seed => 1"));

    assertThat(rows).hasSize(10).allMatch(row -> number(row, "n") >= 40);
    assertThat(rows).filteredOn(row -> row.getField("k") == null).hasSize(5);
  }

  @Test
  void anyNumericTypeIsAWeight() {
    List<String> types =
        List.of(
            "TINYINT",
            "SMALLINT",
            "INT",
            "BIGINT",
            "FLOAT",
            "DOUBLE",
            "DECIMAL(5, 2)",
            "DECIMAL(38, 9)");
    List<String> columns = new ArrayList<>();
    List<String> queries = new ArrayList<>();
    for (int type = 0; type < types.size(); type++) {
      columns.add("CAST(2 AS %s) AS w%d".formatted(types.get(type), type));
      queries.add(
          ("SELECT inclusion_probability FROM SAMPLE_IDS(input => TABLE t,"
                  + " weight => DESCRIPTOR(w%1$d), tau => 0.125, uid => 'w%1$d')")
              .formatted(type));
    }

    assertThat(session(1, 8, String.join(", ", columns)).rows(String.join(" UNION ALL ", queries)))
        .hasSize(2 * types.size())
        .containsOnly(Row.of(0.25));
  }

  /** Each column alone tells two halves of the keys apart; a column left out would tie them. */
  @Test
  void everyTypeOfKeyColumnReachesTheSeed() {
    List<Row> rows =
        session(
                1,
                256 * 100,
                """
            n / 256 AS step, MOD(n, 256) AS id, MOD(n, 2) = 0 AS a, CAST(MOD(n / 2, 2) AS DOUBLE) / 4 AS b,
            CAST(MOD(n / 4, 2) AS DECIMAL(30, 1)) AS c, TO_TIMESTAMP_LTZ(MOD(n / 8, 2), 3) AS d,
            CAST(CAST(MOD(n / 16, 2) AS STRING) AS BYTES) AS e, ARRAY[MOD(n / 32, 2)] AS f,
            ROW(MOD(n / 64, 2), 'x') AS g, NULLIF(MOD(n / 128, 2), 1) AS h""")
            .rows(
                "SELECT id, step FROM SAMPLE_IDS(input => TABLE t PARTITION BY (a, b, c, d, e, f, g, h),"
                    + " rate => 0.5, seed => 1)");

    Map<Integer, Set<Integer>> samples = new HashMap<>();
    rows.forEach(
        row ->
            samples
                .computeIfAbsent(number(row, "id"), id -> new HashSet<>())
                .add(number(row, "step")));
    assertThat(samples.values()).hasSize(256).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          seed => 1                                 | Give exactly one of
          rate => 0.1, probability => DESCRIPTOR(k) | Give exactly one of
          weight => DESCRIPTOR(k)                   | Give exactly one of
          rate => 0.1, tau => 0.1                   | Give exactly one of
          rate => 10                                | between 0 and 1, but was 10.0
          weight => DESCRIPTOR(k), tau => 0         | tau must be positive
          probability => DESCRIPTOR(nope)           | names the column nope, which is not in [k, s]
          probability => DESCRIPTOR(s)              | The probability column s must be numeric
          probability => DESCRIPTOR(k, s)           | must name one column
          """)
  void badArgumentsAreRefusedAtPlanning(String arguments, String message) {
    session(1, 4, "n AS k, 'x' AS s").assertRefused(call(arguments), message);
  }

  @Test
  void inputThatCannotBeHonouredIsRefusedAtPlanning() {
    Sql.streaming(1)
        .withNumbers(4)
        .run("CREATE TEMPORARY VIEW t AS SELECT COUNT(*) AS k FROM numbers GROUP BY n")
        .assertRefused(call("rate => 0.1"), "doesn't support consuming update changes");
    session(1, 4, "n AS k, 0.5 AS inclusion_probability")
        .assertRefused(call("rate => 0.1"), "rename it and pass earlier_probability");
    session(1, 4, "MAP[n, 1] AS k")
        .assertRefused(call("rate => 0.1, seed => 1"), "partition column of the type MAP");
  }

  @Test
  void stateMayExpireOnlyWithoutASeed() {
    Sql sql = session(1, 8, "MOD(n, 2) AS k");
    sql.tables.getConfig().set("table.exec.state.ttl", "1 h");

    sql.assertRefused(
        call("rate => 0.5, seed => 1"), "cannot combine a seed with table.exec.state.ttl");
    assertThat(sql.rows(call("rate => 0.5"))).hasSize(4);
  }

  @Test
  void aBadRowFailsTheJobWithItsColumnAndValue() {
    session(1, 4, "n AS k")
        .assertFails(
            call("probability => DESCRIPTOR(k)"),
            "SAMPLE_IDS, column k: An inclusion probability must be between 0 and 1, but was 2.0");
  }

  /** A session whose view t has these columns of the first {@code count} numbers. */
  private static Sql session(int parallelism, int count, String columns) {
    return Sql.streaming(parallelism)
        .withNumbers(count)
        .run("CREATE TEMPORARY VIEW t AS SELECT " + columns + " FROM numbers");
  }

  private static String call(String arguments) {
    return "SELECT * FROM SAMPLE_IDS(input => TABLE t PARTITION BY k, " + arguments + ")";
  }

  private static int number(Row row, String column) {
    return row.<Number>getFieldAs(column).intValue();
  }
}
