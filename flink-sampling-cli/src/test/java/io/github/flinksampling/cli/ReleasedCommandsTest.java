package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Commands give the bytes that release 0.1.0 gave, also when they read its samples. */
class ReleasedCommandsTest {
  private static final Path RELEASE = Run.resource("release-0.1.0");

  static Stream<Arguments> commands() throws IOException {
    return Files.readAllLines(RELEASE.resolve("commands.txt")).stream()
        .filter(line -> !line.startsWith("#"))
        .map(line -> Arguments.of((Object[]) line.split(" \\| ")));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void givesWhatTheReleaseGave(String output, String input, String command) throws IOException {
    Run run = Run.of(RELEASE.resolve(input), command);
    assertThat(run.out()).as(run.err()).isEqualTo(Files.readString(RELEASE.resolve(output)));
  }
}
