package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.flinksampling.core.testing.Logged;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The format over files. Unless a test says otherwise, what it asserts holds for every draw. */
class SampledFormatTest {
  private static final String P = "inclusion_probability";
  private static final String COLUMNS = "n INT, " + P + " DOUBLE, word STRING";
  private static final String UNIT = "00000000000000ff@0.5";

  @TempDir Path folder;

  private void write(int lines, IntFunction<String> line) throws IOException {
    Files.write(
        Files.createTempFile(folder, "part", ""),
        IntStream.range(0, lines).mapToObj(line).toList());
  }

  private static String json(int n) {
    return "{\"word\": \"w%d\", \"n\": %d}".formatted(n, n);
  }

  /** Options read "key=value key=value", without their prefix. */
  private Sql table(Sql sql, String columns, String options) {
    return sql.run(
        "CREATE TABLE t (%s) WITH ('connector' = 'filesystem', 'path' = '%s', 'format' = 'sampled'%s)"
            .formatted(
                columns, folder, options.replaceAll("(\\S+?)=(\\S*)", ", 'sampled.$1' = '$2'")));
  }

  private Sql table(String columns, String options) {
    return table(Sql.batch(1), columns, options);
  }

  @ParameterizedTest
  @CsvSource({
    "true, format=json json.fail-on-missing-field=true",
    "false, format=json",
    "false, format=csv csv.field-delimiter=|"
  })
  void itKeepsOneRowInEachHundredUnderAnyProjection(boolean batch, String options)
      throws IOException {
    write(3000, n -> options.contains("csv") ? n + "|w" + n : json(n));
    Sql sql = table(Sql.of(batch, 1), COLUMNS, "rate=0.01 " + options);

    List<Row> rows = sql.rows("SELECT * FROM t");

    assertThat(rows.stream().map(row -> row.<Integer>getFieldAs(0) / 100))
        .hasSize(30)
        .doesNotHaveDuplicates();
    assertThat(rows).allMatch(row -> row.toString().matches("\\+I\\[(\\d+), 0.01, w\\1]"));
    assertThat(sql.rows("SELECT word, n FROM t"))
        .hasSize(30)
        .allMatch(row -> row.getField(0).equals("w" + row.getField(1)));
    assertThat(sql.row("SELECT ESTIMATE_COUNT(" + P + ").estimate FROM t").getField(0))
        .isEqualTo(3000.0);
    assertThat(sql.row("SELECT COUNT(*) FROM t").getField(0)).isEqualTo(30L);
  }

  @Test
  void aFormatWithoutProjectionWorksBesideTheConnectorsOwnColumns() throws IOException {
    write(400, n -> "line");
    Sql sql =
        table(P + " DOUBLE, line STRING, `file.size` BIGINT METADATA", "format=raw rate=0.25");

    assertThat(sql.rows("SELECT `file.size`, line, " + P + " FROM t"))
        .hasSize(100)
        .containsOnly(Row.of(2000L, "line", 0.25));
  }

  /** Unseeded on purpose. No row is kept once in 10^27 runs, and all 600 more rarely still. */
  @Test
  void smallFilesThatAreAlikeAreSampledIndependently() throws IOException {
    for (int file = 0; file < 600; file++) {
      write(1, n -> json(1));
    }
    assertThat(table(COLUMNS, "format=json rate=0.1").rows("SELECT n FROM t"))
        .hasSizeBetween(1, 599);
  }

  @Test
  void aSeedRepeatsTheSample() throws IOException {
    write(3000, SampledFormatTest::json);
    Sql sql = table(COLUMNS, "format=json rate=0.01 seed=5");

    assertThat(sql.rows("SELECT n FROM t"))
        .isEqualTo(sql.rows("SELECT n FROM t"))
        .isNotEqualTo(sql.rows("SELECT n FROM t /*+ OPTIONS('sampled.seed' = '6') */"));
  }

  /** Slow enough for checkpoints in mid-file, and fails the job at its 500th row. */
  public static final class FailsOnce extends ScalarFunction {
    private static final long serialVersionUID = 1L;
    private static final AtomicInteger ROWS = new AtomicInteger();

    public Integer eval(Integer n) throws InterruptedException {
      Thread.sleep(2);
      if (ROWS.incrementAndGet() == 500) {
        throw new IllegalStateException("A failure");
      }
      return n;
    }
  }

  @Test
  void withASeedARestoredFileGivesTheUnbrokenSample() throws IOException {
    write(10_000, n -> n % 3 == 0 ? "{broken" : json(n));
    String options = "format=json rate=0.1 seed=5 json.ignore-parse-errors=true";
    Sql failing =
        Sql.streaming(
            1,
            "execution.checkpointing.interval=50ms",
            "restart-strategy.type=fixed-delay",
            "restart-strategy.fixed-delay.delay=10ms");
    failing.tables.createTemporarySystemFunction("fails_once", FailsOnce.class);

    assertThat(table(failing, COLUMNS, options).rows("SELECT fails_once(n) AS n FROM t"))
        .isEqualTo(table(COLUMNS, options).rows("SELECT n FROM t"));
    assertThat(FailsOnce.ROWS).hasValueGreaterThan(500);
  }

  @ParameterizedTest
  @ValueSource(strings = {"format=json", "format=json resample=false", "format=csv resample=true"})
  void whatAMessageCarriesIsMultipliedIn(String options) throws IOException {
    String json = "{\"n\": 1, \"%s\": 0.25, \"inclusion_key_hash\": \"%s\"}".formatted(P, UNIT);
    write(8, n -> options.contains("csv") ? "1,0.25," + UNIT : json);
    write(8, n -> options.contains("csv") ? "2,1," : json(2));
    Sql sql = table("n INT, " + P + " DOUBLE, inclusion_key_hash STRING", "rate=0.5 " + options);

    assertThat(sql.rows("SELECT * FROM t"))
        .hasSize(8)
        .containsOnly(Row.of(1, 0.125, UNIT), Row.of(2, 0.5, ""));
    assertThat(sql.rows("SELECT " + P + " FROM t")).containsOnly(Row.of(0.125), Row.of(0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "json | {\"value\": 1, \"probability\": 0.1, \"weight\": 10, \"unit\": \"\"} | SAMPLE_COMBINE",
        "json | {\"inclusion_probability\": 0.5, \"inclusion_key_hash\": \""
            + UNIT
            + "\"} | inclusion_key_hash STRING",
        "csv csv.ignore-parse-errors=true | 1,0.1,w | 'sampled.resample'"
      })
  void aSampleThatTheTableDoesNotReadAsOneIsWarnedOf(String format, String line, String cure)
      throws IOException {
    write(100, n -> line);
    try (Logged logged = new Logged()) {
      table(COLUMNS, "rate=0.5 format=" + format).rows("SELECT * FROM t");
      assertThat(logged.naming(cure)).hasSize(1);
    }
  }

  @Test
  void aBadProbabilityIsNoParseErrorToIgnore() throws IOException {
    write(1, n -> "{\"" + P + "\": 1.5}");
    table(COLUMNS, "format=json rate=1 json.ignore-parse-errors=true")
        .assertFails("SELECT * FROM t", "at most 1, but was 1.5");
  }

  @Test
  void aKeptMessageThatIsCorruptIsTheInnerFormatsAffair() throws IOException {
    write(200, n -> n < 100 ? "{broken" : json(n));
    Sql sql = table(COLUMNS, "format=json rate=0.1");

    sql.assertFails("SELECT * FROM t", "{broken");
    assertThat(
            sql.rows("SELECT * FROM t /*+ OPTIONS('sampled.json.ignore-parse-errors' = 'true') */"))
        .hasSize(10);
  }

  @Test
  void theRowsOfOneMessageAreAUnit() throws IOException {
    assumeFalse(Sql.OLDEST_FLINK, "Its JSON format reads no arrays");
    write(100, n -> "[" + json(n) + "," + json(n) + "]");

    List<Row> rows =
        table(COLUMNS + ", inclusion_key_hash STRING", "format=json rate=0.1")
            .rows("SELECT inclusion_key_hash, n FROM t");

    assertThat(rows.stream().collect(Collectors.groupingBy(row -> row.getField(0))).values())
        .hasSize(10)
        .allSatisfy(unit -> assertThat(unit).containsExactly(unit.get(0), unit.get(0)));
    try (Logged logged = new Logged()) {
      assertThat(table(COLUMNS, "format=json rate=0.1").rows("SELECT n FROM t")).hasSize(20);
      assertThat(logged.naming("inclusion_key_hash STRING")).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "rate=0.1 | 'sampled.format' must be the format of the messages, such as 'json', but is missing",
        "format=json | 'sampled.rate' must be above 0 and at most 1, such as '0.01', but is missing",
        "format=json rate=1% | 'sampled.rate' must be above 0 and at most 1, such as '0.01', but was '1%'",
        "format=json rate=0 | but was '0'",
        "format=json rate=NaN | but was 'NaN'",
        "format=json rate=1.5 | but was '1.5'",
        "format=json rate=0.1 seed=x | 'sampled.seed'",
        "format=json rate=0.1 resample=yes | 'sampled.resample'",
        "format=sampled rate=0.1 | 'sampled.format'",
        "format=jsn rate=0.1 | 'sampled.format' must name a format",
        "format=json rate=0.1 sead=1 | 'sampled.sead' is unknown",
        "format=json rate=0.1 json.ignore-errors=true | 'sampled.json.ignore-errors' is unknown",
        "format=json rate=0.1 csv.null-literal=x | 'sampled.csv.null-literal' is unknown",
        "format=json rate=0.1 json.timestamp-format.standard=x | timestamp-format.standard",
        "format=debezium-json rate=0.1 | SAMPLE_UNIT(primary_key",
        "format=csv rate=0.1 csv.allow-comments=true | needs 'sampled.csv.ignore-parse-errors'",
        "format=avro rate=0.1 | 'avro' has no lines"
      })
  void aBadOptionIsRefusedByNameWhenTheQueryIsPlanned(String options, String message) {
    table(COLUMNS, options).assertRefused("SELECT * FROM t", message);
  }

  @ParameterizedTest
  @CsvSource({
    "n INT, needs the column inclusion_probability DOUBLE",
    "inclusion_probability FLOAT, must be DOUBLE",
    "'inclusion_probability DOUBLE, inclusion_key_hash BIGINT', must be STRING"
  })
  void aTableWithoutTheRightColumnsIsRefused(String columns, String message) {
    table(columns, "format=json rate=0.1").assertRefused("SELECT * FROM t", message);
  }

  @Test
  void anIdleTimeoutIsWarnedOf() {
    String columns = COLUMNS + ", ts TIMESTAMP(3), WATERMARK FOR ts AS ts";
    try (Logged logged = new Logged()) {
      table(Sql.streaming(1), columns, "format=json rate=0.01").tables.explainSql("TABLE t");
      assertThat(logged.naming("idle timeout")).isEmpty();
      table(
              Sql.streaming(1, "table.exec.source.idle-timeout=1min"),
              columns,
              "format=json rate=0.01")
          .tables
          .explainSql("TABLE t");
      assertThat(logged.naming("fewer than 200 messages")).isNotEmpty();
    }
  }
}
