package io.github.flinksampling.examples.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.stream.LongStream;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.Test;

class MessageTest {
  @Test
  void keysThatAreNotTextStayApart() {
    try (LongSerializer longs = new LongSerializer()) {
      assertThat(
              LongStream.range(0, 65_536)
                  .mapToObj(key -> new Message(longs.serialize("topic", key), null).group())
                  .distinct()
                  .count())
          .isEqualTo(65_536);
    }
  }

  @Test
  void textKeepsTheGroupThatSavepointsKnow() {
    assertThat(new Message("Zürich".getBytes(StandardCharsets.UTF_8), null).group())
        .isEqualTo("Zürich");
  }
}
