package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the command line in a process of its own, whose heap is smaller than the rows. */
@Tag("slow")
class HeapTest {
  private static final int ROWS = 3_000_000;

  private static Path input;

  @TempDir Path directory;

  @BeforeAll
  static void writeInput(@TempDir Path shared) throws IOException {
    input = shared.resolve("large.csv");
    try (Writer out = Files.newBufferedWriter(input)) {
      out.write("id,origin,destination,miles\n");
      for (int id = 0; id < ROWS; id++) {
        out.write(id + ",from" + id % 200 + ",to" + id % 211 + "," + id % 3001 + "\n");
      }
    }
  }

  @Test
  void keepsAllOfThreeMillionRowsInHalfAGigabyte() throws Exception {
    Run run = sample("-Xmx512m", "--rate 1 --key origin");
    assertThat(run.status()).as(run.err()).isZero();
    try (Stream<String> lines = Files.lines(directory.resolve("out.csv"))) {
      assertThat(lines.count()).isEqualTo(ROWS + 1);
    }
  }

  @Test
  void moreKeysThanFitGiveAMessageAndLeaveNothingBehind() throws Exception {
    Run run = sample("-Xmx192m", "--method pivotal --rate 0.01 --key id");
    assertThat(run.status()).as(run.err()).isOne();
    assertThat(run.err().lines().filter(line -> !line.startsWith("Sampling: ")))
        .singleElement()
        .asString()
        .contains("error: out of memory", "JAVA_OPTS=-Xmx");
    assertThat(directory.toFile().list()).containsExactly("messages");
  }

  private Run sample(String heap, String options) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(heap, "-Djava.io.tmpdir=" + directory));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("sample", "--input", input.toString(), "--output", "out.csv"));
    command.addAll(List.of(options.split(" ")));
    Path messages = directory.resolve("messages");
    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(messages.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("ends rather than hangs").isTrue();
      return new Run(process.exitValue(), "", Files.readString(messages));
    } finally {
      process.destroyForcibly();
    }
  }
}
