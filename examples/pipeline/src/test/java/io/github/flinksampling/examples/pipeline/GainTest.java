package io.github.flinksampling.examples.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.examples.pipeline.Dashboard.Figure;
import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GainTest {
  /** 2,000 samples give a variance to 3.2%, so 20% is six standard errors. */
  @Test
  void theCoinHasTheBinomialVariance() {
    List<Request> all = IntStream.range(0, 10_000).mapToObj(Traffic::request).toList();
    Figure offByTen = new Figure("requests", 10_010, 10_005, 10_015, true);
    String row = Gain.table(List.of(offByTen), all, 0.1).lines().toList().get(1);
    double gain = Double.parseDouble(row.split(" +", -1)[4]);
    assertThat(gain).isCloseTo(10_000 * 0.9 / 0.1 / (10 * 10), withinPercentage(20));
    assertThat(row).contains("0 of 1");
  }
}
