package io.github.flinksampling.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.junit.jupiter.api.Test;

class SortingSinkTest {
  @Test
  void mergesManyRunsIntoOneOrder() throws Exception {
    List<Line> ordered =
        IntStream.range(0, 1000).mapToObj(i -> new Line(i / 100 - 3, i % 100, "é\n" + i)).toList();
    List<Line> shuffled = new ArrayList<>(ordered);
    Collections.shuffle(shuffled, new Random(1));
    try (Scratch scratch = new Scratch()) {
      SortingSink sink = new SortingSink(scratch, 5000);
      try (SinkWriter<Line> writer = sink.createWriter(null)) {
        for (Line line : shuffled) {
          writer.write(line, null);
        }
        writer.flush(true);
      }
      List<Line> merged = new ArrayList<>();
      assertThat(sink.forEach(merged::add)).isEqualTo(1000);
      assertThat(merged).isEqualTo(ordered);
    }
  }
}
