package io.github.flinksampling.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.examples.Main;
import io.github.flinksampling.sql.Sql;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Runs the commands that work on files, over the first two days of the flights. Builds, benchmarks,
 * the pipeline and a cluster's commands cannot run inside a test, so only the names in them are
 * checked.
 */
final class ShellSnippets {
  private static final String COMMAND_LINE = "examples/run ";
  private static final String PIPELINE = COMMAND_LINE + "pipeline";
  private static final String FLIGHTS = "flights-2001-01.csv.gz";
  private static final String ACCESS_LOG =
      "127.0.0.1 - - [31/Jan/2001:14:05:09 +0100] \"GET / HTTP/1.0\" 200 2326\n".repeat(300);

  private final Path folder;

  ShellSnippets(Path folder) {
    this.folder = folder;
  }

  void run(Snippet snippet) throws Exception {
    List<String> printed = new ArrayList<>();
    for (String line : snippet.code().replace("\\\n", "").lines().toList()) {
      String command = line.replaceFirst("\\s+#.*", "");
      if (command.contains(COMMAND_LINE) && !command.startsWith(PIPELINE)) {
        assumeFalse(Sql.OLDEST_FLINK, "the command line brings its own Flink");
        // The script would build the jar, which is what this build is doing.
        printed.addAll(
            bash(
                command
                    .replace("/tmp/", folder + "/")
                    .replace(COMMAND_LINE, "\"$JAVA\" " + Main.class.getName() + " ")));
      } else if (command.startsWith("gzip ")) {
        printed.addAll(bash(command.replace("/tmp/", folder + "/")));
      } else {
        assertNamesExist(command);
      }
    }
    snippet.assertPrinted(printed);
  }

  private List<String> bash(String command) throws Exception {
    if (!Files.exists(folder.resolve("data"))) {
      writeInputs();
    }
    Path out = folder.resolve("stdout");
    Path err = folder.resolve("stderr");
    ProcessBuilder builder = new ProcessBuilder("bash", "-o", "pipefail", "-c", command);
    builder
        .environment()
        .put("JAVA", Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process =
        builder
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s ends", command).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as("%s: %s", command, Files.readString(err)).isZero();
    return Files.readAllLines(out);
  }

  private void writeInputs() throws IOException {
    Path data = Files.createDirectory(folder.resolve("data"));
    Files.copy(Flights.dataFile("airports.csv"), data.resolve("airports.csv"));
    Files.writeString(folder.resolve("access.log"), ACCESS_LOG);
    try (BufferedReader all =
            new BufferedReader(
                new InputStreamReader(
                    new GZIPInputStream(Files.newInputStream(Flights.dataFile(FLIGHTS))), UTF_8));
        OutputStream some = new GZIPOutputStream(Files.newOutputStream(data.resolve(FLIGHTS)))) {
      for (String row : all.lines().takeWhile(row -> !row.startsWith("2001-01-03")).toList()) {
        some.write((row + "\n").getBytes(UTF_8));
      }
    }
  }

  private static void assertNamesExist(String command) throws IOException {
    for (String path : names("(?:-pl |^(?=\\w+/))([\\w./,-]+)", command)) {
      assertThat(Page.ROOT.resolve(path)).exists();
    }
    for (String name : names("(?:-Dtest='?| (?=io\\.github\\.))([\\w.,]+)", command)) {
      String file = name.replace('.', '/') + ".java";
      try (Stream<Path> files = Files.walk(Page.ROOT)) {
        assertThat(files.anyMatch(path -> path.endsWith(file))).as("%s exists", name).isTrue();
      }
    }
  }

  private static List<String> names(String list, String command) {
    return Pattern.compile(list)
        .matcher(command)
        .results()
        .flatMap(match -> Stream.of(match.group(1).split(",")))
        .toList();
  }
}
