package io.github.flinksampling.kafka;

import io.github.flinksampling.core.consistent.WholeKeys;
import java.io.Serializable;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** What is kept whole: the Kafka key, or a header. */
final class MessageKey implements Serializable {
  private static final long serialVersionUID = 1L;

  private final @Nullable String header;
  final WholeKeys keys;

  MessageKey(@Nullable String header, WholeKeys keys) {
    this.header = header;
    this.keys = keys;
  }

  MessageKey saltedBy(String salt) {
    return new MessageKey(header, new WholeKeys(salt));
  }

  byte @Nullable [] of(ConsumerRecord<byte[], byte[]> message) {
    return header == null ? message.key() : SampleHeaders.last(message.headers(), header);
  }

  @Override
  public String toString() {
    return header == null ? "a Kafka key" : "the header '" + header + "'";
  }
}
