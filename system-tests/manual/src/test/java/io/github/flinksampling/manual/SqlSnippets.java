package io.github.flinksampling.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.examples.jobs.Printed;
import io.github.flinksampling.sql.SampleRows;
import io.github.flinksampling.sql.Sql;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.TableDescriptor;

/** Runs a page's SQL in one session. Each query must give rows, and each view must be writable. */
final class SqlSnippets {
  private static final Pattern VIEW = Pattern.compile("VIEW (\\w+)");
  private static final String JAR =
      "/path/to/flink-sampling-sql-" + System.getProperty("project.version") + ".jar";

  private final boolean batch;
  private final Path folder;
  // SAMPLE_IDS, and the views built on it, run only in streaming mode on Flink 2.
  private final List<String> unavailable = new ArrayList<>();
  private Sql sql;

  SqlSnippets(boolean batch, Path folder) {
    this.batch = batch;
    this.folder = folder;
    if (batch || Sql.OLDEST_FLINK) {
      unavailable.add("SAMPLE_IDS");
    }
  }

  void run(Snippet snippet) throws Throwable {
    if (sql == null) {
      sql = new Sql(batch, 2);
    }
    sql.tables.getConfig().set("parallelism.default", snippet.output() == null ? "2" : "1");
    List<String> printed = new ArrayList<>();
    for (String statement : availableIn(snippet)) {
      if (!statement.startsWith("SELECT")) {
        // Each mode writes its own sample.
        String own = ClicksTopic.servedTo(statement).replace("/tmp/kept", "/tmp/kept-" + batch);
        sql.tables.executeSql(own.replace("/tmp/", folder + "/").replace(JAR, jar())).await();
        Matcher view = VIEW.matcher(statement);
        if (view.find()) {
          write(view.group(1));
        }
      } else if (snippet.output() != null && !batch) {
        printed.addAll(Printed.by(() -> sql.tables.executeSql(statement).print()));
      } else {
        assertThat(sql.rows(statement)).as(statement).isNotEmpty().allSatisfy(PlausibleRows::check);
      }
    }
    if (!batch) {
      snippet.assertPrinted(printed);
    }
  }

  /** The statements that this session can run. Ask in the page's order. */
  List<String> availableIn(Snippet snippet) {
    List<String> available = new ArrayList<>();
    for (String statement : snippet.code().replaceAll("(?m)^--.*", "").strip().split(";")) {
      if (List.of(statement.split("\\W+")).stream().anyMatch(unavailable::contains)) {
        VIEW.matcher(statement).results().forEach(name -> unavailable.add(name.group(1)));
      } else {
        available.add(statement.strip());
      }
    }
    return available;
  }

  private void write(String view) throws Exception {
    Schema columns =
        Schema.newBuilder()
            .fromRowDataType(sql.tables.from(view).getResolvedSchema().toSourceRowDataType())
            .build();
    sql.tables.createTemporaryTable(
        view + "_sink", TableDescriptor.forConnector("blackhole").schema(columns).build());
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
}
