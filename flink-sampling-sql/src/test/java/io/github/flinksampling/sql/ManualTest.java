package io.github.flinksampling.sql;

import static org.apache.flink.table.api.Expressions.$;
import static org.apache.flink.table.api.Expressions.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.testing.Flights;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the statements of docs/sql.md over the first two days of the flights. */
@Tag("slow")
class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root", ".."));
  private static final Pattern BLOCK = Pattern.compile("```sql\n(.*?)```", Pattern.DOTALL);
  private static final Pattern VIEW = Pattern.compile("VIEW (\\w+)");

  private static final String JAR = "/path/to/flink-sampling-sql-0.2.0.jar";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyStatementRuns(boolean batch) throws Exception {
    List<Flights.Flight> flights = Flights.all().stream().filter(f -> f.day() < 2).toList();
    Path file = write(flights.size());
    Sql sql = new Sql(batch, 2);
    // SAMPLE_IDS, and the views built on it, run only in streaming mode on Flink 2.
    String unavailable = batch || Sql.OLDEST_FLINK ? "SAMPLE_IDS" : "(?!)";
    int queries = 0;
    for (String statement : statements()) {
      Matcher view = VIEW.matcher(statement);
      if (Pattern.compile("\\b(" + unavailable + ")\\b").matcher(statement).find()) {
        unavailable += view.find() ? "|" + view.group(1) : "";
      } else if (statement.startsWith("SELECT")) {
        List<Row> rows = sql.rows(statement);
        assertThat(rows).as(statement).isNotEmpty();
        rows.forEach(row -> assertPlausible(row, flights));
        queries++;
      } else {
        sql.run(statement.replace("/tmp/flights.csv", file.toString()).replace(JAR, jar()));
        if (view.find()) {
          assertCanBeWritten(sql, view.group(1));
        }
      }
    }
    assertThat(queries).isEqualTo(batch || Sql.OLDEST_FLINK ? 10 : 12);
  }

  private static void assertCanBeWritten(Sql sql, String view) throws Exception {
    sql.tables.createTemporaryTable(
        view + "_sink",
        TableDescriptor.forConnector("blackhole")
            .schema(
                Schema.newBuilder()
                    .fromRowDataType(
                        sql.tables.from(view).getResolvedSchema().toSourceRowDataType())
                    .build())
            .build());
    sql.tables.executeSql("INSERT INTO %1$s_sink SELECT * FROM %1$s".formatted(view)).await();
  }

  /**
   * The packaged jar. Before there is one, the classes are on the class path and any jar will do.
   */
  private String jar() throws Exception {
    Path code =
        Path.of(SampleRows.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    if (Files.isDirectory(code)) {
      code = folder.resolve("empty.jar");
      new JarOutputStream(Files.newOutputStream(code), new Manifest()).close();
    }
    return code.toString();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theTableApiExampleRuns(boolean batch) throws Exception {
    Sql sql = new Sql(batch, 1).withNumbers(800);
    sql.run("CREATE TEMPORARY VIEW flights AS SELECT 'DEN' AS origin, 7 AS miles FROM numbers");
    TableEnvironment tables = sql.tables;

    tables.executeSql("LOAD MODULE sampling");
    Table miles =
        tables
            .from("flights")
            .joinLateral(call("SAMPLE_ROWS", $("origin"), 0.01))
            .select(call("ESTIMATE_SUM", $("miles"), $("inclusion_probability")).as("miles"));

    List<Row> updates = CollectionUtil.iteratorToList(miles.execute().collect());
    assertThat(updates.get(updates.size() - 1).<Row>getFieldAs(0).<Double>getFieldAs("estimate"))
        .isCloseTo(5600, withinPercentage(1e-7));
    String manual = Files.readString(ROOT.resolve("docs/sql.md"));
    String example = manual.split("```java\n")[1].split("```")[0];
    assertThat(Path.of("src/test/java/io/github/flinksampling/sql/ManualTest.java"))
        .content()
        .containsIgnoringWhitespaces(example);
  }

  @Test
  void aCompiledPlanRuns() throws Exception {
    Sql sql =
        Sql.streaming(1)
            .run(
                "CREATE TABLE source (n INT, ts AS TO_TIMESTAMP_LTZ(0, 3), WATERMARK FOR ts AS ts - INTERVAL '1' DAY) WITH"
                    + " ('connector' = 'datagen', 'number-of-rows' = '8')")
            .run(
                "CREATE TABLE sink (n INT, e DOUBLE) WITH ('connector' = 'filesystem', 'format' = 'csv',"
                    + " 'path' = '"
                    + folder.resolve("out")
                    + "')");
    String counts =
        Sql.OLDEST_FLINK
            ? "SELECT ts AS rowtime, 1.0 AS inclusion_probability FROM source"
            : "SELECT * FROM SAMPLE_IDS(input => TABLE source, rate => 0.5, on_time => DESCRIPTOR(ts))";
    sql.run("CREATE TEMPORARY VIEW counts AS " + counts)
        .run(
            """
            COMPILE PLAN '%s' FOR INSERT INTO sink SELECT CARDINALITY(s), e.estimate FROM (
              SELECT SAMPLE_CHAO(2, 1, inclusion_probability) AS s, ESTIMATE_COUNT(inclusion_probability) AS e
              FROM TABLE(TUMBLE(TABLE counts, DESCRIPTOR(rowtime), INTERVAL '1' DAY))
              GROUP BY window_start, window_end)"""
                .formatted(folder.resolve("plan.json")));
    Sql.streaming(1)
        .tables
        .executeSql("EXECUTE PLAN '" + folder.resolve("plan.json") + "'")
        .await();

    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      assertThat(files.findFirst().orElseThrow()).hasContent("2,8.0");
    }
  }

  /** Checks the columns whose right values follow from their names. */
  private static void assertPlausible(Row row, List<Flights.Flight> flights) {
    Set<String> columns = row.getFieldNames(true);
    if (columns.contains("inclusion_probability")) {
      assertThat(row.<Double>getFieldAs("inclusion_probability"))
          .isPositive()
          .isLessThanOrEqualTo(1);
    }
    if (columns.contains("sample_size")) {
      // The first query. A quarter of its total is over 6 standard errors: a false alarm in 10^9
      // runs.
      assertThat(row.<Double>getFieldAs("estimate")).isCloseTo(5e6, withinPercentage(25));
      assertThat(row.<Long>getFieldAs("sample_size")).isBetween(960L, 1040L);
    }
    if (columns.contains("picked")) {
      assertThat(row.<Row[]>getFieldAs("picked")).hasSizeBetween(1, 3);
    }
    if (columns.contains("window_start")) {
      int day = row.<LocalDateTime>getFieldAs("window_start").getDayOfMonth() - 1;
      if (columns.contains("miles_flown")) {
        // The weight is the very thing summed, so every sample gives the true total.
        double miles =
            flights.stream().filter(f -> f.day() == day).mapToDouble(Flights.Flight::miles).sum();
        assertThat(row.<Row>getFieldAs("miles_flown").<Double>getFieldAs("estimate"))
            .isCloseTo(miles, withinPercentage(1e-7));
      }
      if (columns.contains("lower_bound")) {
        assertThat(row.<Double>getFieldAs("estimate"))
            .isStrictlyBetween(row.getFieldAs("lower_bound"), row.getFieldAs("upper_bound"));
      }
    }
  }

  private static List<String> statements() throws IOException {
    return BLOCK
        .matcher(Files.readString(ROOT.resolve("docs/sql.md")))
        .results()
        .flatMap(block -> Arrays.stream(block.group(1).split(";\n")))
        .map(String::strip)
        .toList();
  }

  /** Does what the manual's shell command does, for the first rows. */
  private Path write(int rows) throws IOException {
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(ROOT.resolve("data/flights-2001-01.csv.gz")))) {
      Stream<String> lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines();
      return Files.write(
          folder.resolve("flights.csv"),
          lines.skip(1).limit(rows).map(line -> line.replaceFirst("T", " ")).toList());
    }
  }
}
