package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Run by {@link JarIT} in a JVM that has Flink but not the jar, whose path is the first argument.
 */
final class AddedJarQueries {
  private static final String PACKAGE = "io.github.flinksampling.sql.";
  private static final List<String> FUNCTIONS =
      List.of(
          "SAMPLE_ROWS",
          "SAMPLE_BY",
          "SAMPLE_BUDGET",
          "SAMPLE_KEY",
          "ESTIMATE_QUANTILE",
          "ESTIMATE_RATIO",
          "ESTIMATE_SUM_IS_RELIABLE",
          "ESTIMATE_COUNT_IS_RELIABLE",
          "ESTIMATE_MEAN_IS_RELIABLE",
          "ESTIMATE_RATIO_IS_RELIABLE",
          "ESTIMATE_QUANTILE_IS_RELIABLE");

  /** A quarter of 800 rows. The view's filter passes all: the key 42 is kept above 0.6331. */
  private static final String INSERT =
      """
      INSERT INTO sink SELECT kept, q.estimate, r.estimate, reliable FROM (
        SELECT COUNT(*) AS kept, ESTIMATE_QUANTILE(k, 0.5, p) AS q, ESTIMATE_RATIO(k, 1, p) AS r,
          ESTIMATE_SUM_IS_RELIABLE(k, p) AND ESTIMATE_COUNT_IS_RELIABLE(p)
            AND ESTIMATE_MEAN_IS_RELIABLE(k, p) AND ESTIMATE_RATIO_IS_RELIABLE(k, 1, p)
            AND ESTIMATE_QUANTILE_IS_RELIABLE(k, 0.5, p) AS reliable
        FROM TABLE(TUMBLE(TABLE sampled, DESCRIPTOR(ts), INTERVAL '1' DAY))
        GROUP BY window_start, window_end)""";

  private AddedJarQueries() {}

  public static void main(String[] arguments) {
    try {
      assertThatThrownBy(() -> Class.forName(PACKAGE + "SampleRows"))
          .isInstanceOf(ClassNotFoundException.class);
      for (boolean batch : List.of(false, true)) {
        for (boolean module : List.of(false, true)) {
          run(arguments[0], Path.of(arguments[1], batch + "-" + module), batch, module);
        }
        runFormat(arguments[0], Files.createTempDirectory(Path.of(arguments[1]), "format"), batch);
      }
    } catch (Throwable e) {
      e.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  private static void run(String jar, Path folder, boolean batch, boolean module) throws Exception {
    int runs = runAndRunCompiled(() -> session(jar, folder, batch, module), INSERT, folder, batch);
    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      assertThat(files)
          .hasSize(runs)
          .allSatisfy(file -> assertThat(file).hasContent("200,1.0,1.5,true"));
    }
  }

  private static void runFormat(String jar, Path folder, boolean batch) throws Exception {
    Path messages = Files.write(folder.resolve("in"), Collections.nCopies(800, "{\"n\": 3}"));
    Supplier<Sql> session =
        () ->
            new Sql(batch, 1)
                .run("ADD JAR '" + jar + "'")
                .run(
                    """
                    CREATE TABLE source (n INT, inclusion_probability DOUBLE)
                    WITH ('connector' = 'filesystem', 'path' = '%s', 'format' = 'sampled',
                      'sampled.format' = 'json', 'sampled.rate' = '0.25',
                      'sampled.json.fail-on-missing-field' = 'true')"""
                        .formatted(messages))
                .run(
                    """
                    CREATE TABLE sink (n INT, p DOUBLE)
                    WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')"""
                        .formatted(folder.resolve("out")));
    int runs = runAndRunCompiled(session, "INSERT INTO sink SELECT * FROM source", folder, batch);
    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      assertThat(files)
          .hasSize(runs)
          .allSatisfy(file -> assertThat(file).hasContent("3,0.25\n".repeat(200)));
    }
  }

  /** Returns the number of runs. */
  private static int runAndRunCompiled(
      Supplier<Sql> session, String insert, Path folder, boolean batch) throws Exception {
    session.get().tables.executeSql(insert).await();
    // Flink 1.20 compiles no plans in batch mode.
    if (batch && Sql.OLDEST_FLINK) {
      return 1;
    }
    Path plan = folder.resolve("plan.json");
    session.get().run("COMPILE PLAN '" + plan + "' FOR " + insert);
    session.get().tables.executeSql("EXECUTE PLAN '" + plan + "'").await();
    return 2;
  }

  private static Sql session(String jar, Path folder, boolean batch, boolean module) {
    Sql sql = new Sql(batch, 1);
    if (module) {
      sql.run("ADD JAR '" + jar + "'").run("LOAD MODULE sampling");
    } else {
      for (String name : FUNCTIONS) {
        sql.run("CREATE FUNCTION %s AS '%s' USING JAR '%s'".formatted(name, classOf(name), jar));
      }
    }
    return sql.run(
            """
            CREATE TABLE source (n INT, ts AS CAST(TO_TIMESTAMP_LTZ(n, 3) AS TIMESTAMP(3)),
              WATERMARK FOR ts AS ts - INTERVAL '1' MINUTE)
            WITH ('connector' = 'datagen', 'number-of-rows' = '800', 'fields.n.kind' = 'sequence',
              'fields.n.start' = '1', 'fields.n.end' = '800')""")
        .run(
            """
            CREATE TABLE sink (kept BIGINT, q DOUBLE, r DOUBLE, reliable BOOLEAN)
            WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')"""
                .formatted(folder.resolve("out")))
        .run(
            """
            CREATE TEMPORARY VIEW sampled AS SELECT ts, MOD(n, 4) AS k, a * b * c AS p FROM source,
              LATERAL TABLE(SAMPLE_ROWS(MOD(n, 4), 0.25)) AS x(a),
              LATERAL TABLE(SAMPLE_BY(ROW(n, ts), ROW(n), 1)) AS z(c),
              LATERAL TABLE(SAMPLE_BUDGET(n, ts, 1000, INTERVAL '1' DAY)) AS y(b)
            WHERE SAMPLE_KEY(42 * SIGN(n), 0.7) = 0.7 AND SAMPLE_KEY(42 * SIGN(n), 0.6) IS NULL""");
  }

  private static String classOf(String function) {
    return Arrays.stream(function.split("_"))
        .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining("", PACKAGE, ""));
  }
}
