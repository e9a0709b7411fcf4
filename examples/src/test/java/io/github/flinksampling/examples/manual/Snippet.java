package io.github.flinksampling.examples.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** A Java block of the manual, with the names that its page takes for granted. */
record Snippet(Path page, String code) {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\\R(.*?)^```");

  private static final String PACKAGES =
      """
      java.time java.util
      org.apache.flink.types org.apache.flink.util org.apache.flink.api.common.typeinfo
      org.apache.flink.streaming.api.datastream org.apache.flink.streaming.api.environment
      org.apache.flink.streaming.api.windowing.assigners org.apache.flink.table.api
      io.github.flinksampling.core io.github.flinksampling.estimate
      io.github.flinksampling.core.deferred io.github.flinksampling.core.estimate
      io.github.flinksampling.core.immediate io.github.flinksampling.core.reservoir
      io.github.flinksampling.core.spatial io.github.flinksampling.core.consistent
      io.github.flinksampling.operators io.github.flinksampling.window
      """;

  private static final String PROGRAM =
      """
      import static org.apache.flink.table.api.Expressions.*;

      public class Example {
        record Flight(String origin, int miles, int delay, boolean late) {}
        record Position(String city, double x, double y) {}
        record Airport(double x, double y) {}
        record Order(String user) {}
        record Span(String traceId, String traceState) {
          Span withTraceState(String changed) { return new Span(traceId, changed); }
        }
        record Click(String site, String user, double inclusionProbability) implements HasInclusionProbability {}

        static %s<Flight> flights;
        static DataStream<Click> clicks;
        static DataStream<Order> orders;
        static DataStream<Span> spans;
        static DataStream<Row> rows;
        static DataStream<Position> positions;
        static DataStream<Sampled<Flight>> sampled;
        static Sample<Flight> sample;
        static List<Airport> airports;
        static List<Sampled<Flight>> selected;
        static List<Sampled<Flight>> candidates;
        static BalancingVariables<Flight> variables;
        static TableEnvironment tables;

        public static void run() throws Exception {
          %s
        }
      }
      """;

  static List<Snippet> in(Path page) throws IOException {
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .map(m -> new Snippet(page, m.group(1)))
        .toList();
  }

  /** Compiles the block as the method {@code Example.run}. */
  void compileInto(Path directory) throws IOException {
    String imports =
        Stream.of(PACKAGES.split("\\s+"))
            .map(name -> "import " + name + ".*;\n")
            .collect(Collectors.joining());
    String flights = code.contains("flights.forEach") ? "List" : "DataStream";
    Path source = directory.resolve("Example.java");
    Files.writeString(source, imports + PROGRAM.formatted(flights, code));

    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, "-proc:none", "-encoding", "UTF-8", source.toString());
    assertThat(status).as("%s: %s", this, messages).isZero();
  }

  @Override
  public String toString() {
    return page.getFileName() + ": " + code.lines().findFirst().orElseThrow();
  }
}
