package io.github.flinksampling.cli.embedded;

import io.github.flinksampling.testing.Listeners;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class EmbeddedFlinkTest {
  @Test
  @EnabledOnOs(OS.LINUX)
  void listensOnLoopbackOnly() throws Exception {
    try (Scratch scratch = new Scratch()) {
      Listeners.assertOnLoopbackOnly(() -> new EmbeddedFlink(1, scratch));
    }
  }
}
