package io.github.flinksampling.examples.tail;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.examples.jobs.Printed;
import org.junit.jupiter.api.Test;

class TailSamplingTest {
  /** Each has 18,000 spans. The bounds are more than ten standard errors away. */
  @Test
  void theExamplePrintsFiveMinutes() throws Throwable {
    assertThat(Printed.by(() -> TailSampling.main(new String[0])))
        .hasSize(5)
        .allMatch(
            line -> line.matches(".*spans=1[6-9]\\d{3}\\..*error share=0.00[1-5].*p99 millis=.*"));
  }
}
