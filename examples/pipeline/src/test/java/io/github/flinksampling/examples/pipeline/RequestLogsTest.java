package io.github.flinksampling.examples.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.examples.pipeline.RequestLogs.Json;
import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestLogsTest {
  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", "null", "{\"rules\": [", "{\"rules\": [{\"shaer\": 1}]}"})
  void aBrokenUpdateIsSkipped(String message) {
    assertThat(
            new Json<>(Rules.class).deserialize(message == null ? null : message.getBytes(UTF_8)))
        .isNull();
  }

  @Test
  void aRequestMayHaveFurtherFields() {
    byte[] message = "{\"status\": 503, \"region\": \"north\"}".getBytes(UTF_8);
    assertThat(new Json<>(Request.class).deserialize(message).status()).isEqualTo(503);
  }
}
