package io.github.flinksampling.examples.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.duckdb.DuckDBStruct;

/** DuckDB in this process, with the committed files of a sample as the view {@code requests}. */
final class Dashboard implements AutoCloseable {
  /** What the sample cannot tell is NaN. */
  record Figure(String name, double estimate, double lower, double upper, boolean reliable) {
    boolean holds(double truth) {
      return lower <= truth && truth <= upper;
    }

    boolean isEndpoint() {
      return name.startsWith("/");
    }
  }

  private final Connection database = DriverManager.getConnection("jdbc:duckdb:");

  Dashboard(Path sample) throws IOException, SQLException {
    execute("SET autoinstall_known_extensions = false");
    execute(resource("/duckdb.sql"));
    String files = sample.toString().replace("'", "''") + "/*/part-*";
    execute("CREATE VIEW requests AS FROM read_json('" + files + "')");
  }

  /** The answers to {@code dashboard.sql}, whose queries each end a line with a semicolon. */
  List<Figure> figures() throws IOException, SQLException {
    List<Figure> figures = new ArrayList<>();
    for (String query :
        resource("/dashboard.sql").replaceAll("(?m)^--.*", "").strip().split(";\\R", -1)) {
      try (Statement statement = database.createStatement();
          ResultSet rows = statement.executeQuery(query)) {
        while (rows.next()) {
          Map<String, Object> result = ((DuckDBStruct) rows.getObject("result")).getMap();
          figures.add(
              new Figure(
                  rows.getString("figure"),
                  number(result, "estimate"),
                  number(result, "lower_bound"),
                  number(result, "upper_bound"),
                  Objects.equals(result.get("reliable"), true)));
        }
      }
    }
    return figures;
  }

  private static double number(Map<String, Object> result, String field) {
    return result.get(field) instanceof Double number ? number : Double.NaN;
  }

  long rows() throws SQLException {
    return count("SELECT count(*) FROM requests");
  }

  long doubledRows() throws SQLException {
    return count("SELECT count(*) - count(DISTINCT id) FROM requests");
  }

  long certainErrors() throws SQLException {
    return count(
        "SELECT count(DISTINCT id) FROM requests WHERE status >= 500 AND inclusion_probability = 1");
  }

  long count(String query) throws SQLException {
    try (Statement statement = database.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.execute(sql);
    }
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Dashboard.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Override
  public void close() throws SQLException {
    database.close();
  }
}
