package io.github.flinksampling.cli.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvOutputTest {
  @TempDir Path directory;

  @Test
  void replacesAFileOnlyOnCommit() throws IOException {
    Path file = Files.writeString(directory.resolve("out.csv"), "old\n");
    try (CsvOutput output = CsvOutput.to(file)) {
      output.write("x".repeat(100_000));
    }
    assertThat(file).hasContent("old");
    try (CsvOutput output = CsvOutput.to(file)) {
      output.write("new");
      output.commit();
    }
    assertThat(file).hasContent("new");
    assertThat(directory.toFile().list()).containsExactly("out.csv");
  }

  @Test
  void refusesAMissingDirectoryAtOnce() {
    assertThatThrownBy(() -> CsvOutput.to(directory.resolve("no/out.csv")))
        .hasMessageEndingWith("out.csv: no such file or directory");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.1, 1.0 / 3, 1e-12, 167083695, -2.5e20, Double.MIN_VALUE})
  void numbersReadBackExactly(double number) {
    assertThat(CsvOutput.format(number)).doesNotContain("E");
    assertThat(Double.parseDouble(CsvOutput.format(number))).isEqualTo(number);
  }
}
