package io.github.flinksampling.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs every section on a thousandth of its input. Nothing here depends on how fast it runs. */
@Tag("slow")
class SmokeTest {
  static Stream<String> sections() {
    return Section.ALL.stream().map(Section::name);
  }

  @ParameterizedTest
  @MethodSource("sections")
  void everySectionRunsAloneAndPrintsItsFigures(String name) throws Exception {
    List<Section> selected = Section.select(List.of(name));
    assertThat(selected).hasSize(1);
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    Report report = new Report(new PrintStream(printed, true, StandardCharsets.UTF_8));

    selected.get(0).body().run(new Effort(1, true), report);

    boolean lacksPeer = name.startsWith("job-windows") && Runtime.version().feature() != 17;
    assertThat(printed.toString(StandardCharsets.UTF_8))
        .containsPattern(lacksPeer ? "skipped" : "[0-9]x \\([0-9.]+-[0-9.]+\\)|holds: ");
  }

  @Test
  void theStartOfANameSelectsAllThatShareIt() {
    assertThat(Section.select(List.of())).isEqualTo(Section.ALL);
    assertThat(Section.select(List.of("job-ids-heap", "core-ids")))
        .extracting(Section::name)
        .containsExactly("core-ids", "job-ids-heap-few", "job-ids-heap-many");
  }

  @Test
  void badArgumentsAreRefusedByName() {
    assertThatThrownBy(() -> Section.select(List.of("core", "jbo"))).hasMessageContaining("'jbo'");
    assertThatThrownBy(() -> Main.takeRounds(new ArrayList<>(List.of("--rounds", "0"))))
        .hasMessageContaining("'0'");
    assertThatThrownBy(() -> Main.takeRounds(new ArrayList<>(List.of("--rounds"))))
        .hasMessageContaining("--rounds");
  }
}
