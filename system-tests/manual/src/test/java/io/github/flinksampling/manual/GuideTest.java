package io.github.flinksampling.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The guide keeps its shape. */
class GuideTest {
  private static final int WORDS_A_MINUTE = 200;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dealing",
        "share",
        "budget",
        "rules",
        "whole-keys",
        "windows",
        "estimate",
        "sql",
        "store",
        "before-parsing",
        "test",
        "operate",
        "troubleshoot"
      })
  void aTaskOpensWithAWholeExampleAndItsOutput(String task) {
    Snippet first = new Page(Page.ROOT.resolve("docs/guide/" + task + ".md")).snippets().get(0);
    assertThat(first.isProgram() || first.code().startsWith("LOAD MODULE")).isTrue();
    assertThat(first.output()).isNotBlank();
  }

  @Test
  void itIsReadInHalfAnHourWithItsCodeAndTheReadme() throws IOException {
    int words =
        Stream.concat(Stream.of(Page.README), Page.in("docs/guide"))
            .mapToInt(page -> page.text().split("\\s+").length)
            .sum();
    assertThat(words).isLessThanOrEqualTo(30 * WORDS_A_MINUTE);
  }
}
