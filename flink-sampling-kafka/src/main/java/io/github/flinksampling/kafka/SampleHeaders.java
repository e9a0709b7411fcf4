package io.github.flinksampling.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.StoredForm;
import java.io.IOException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** A sample's stored form as headers of text, which leave the key and the value as they were. */
final class SampleHeaders {
  private SampleHeaders() {}

  /** Replaces those of earlier stages, which the record's probability includes. */
  static void write(Sampled<?> record, Headers headers) {
    headers.remove(StoredForm.PROBABILITY).remove(StoredForm.UNIT);
    headers.add(StoredForm.PROBABILITY, Double.toString(record.probability()).getBytes(UTF_8));
    String unit = record.unit();
    if (!unit.isEmpty()) {
      headers.add(StoredForm.UNIT, unit.getBytes(UTF_8));
    }
  }

  /** The value as earlier stages kept the message; null if there were none. */
  static <T> @Nullable Sampled<T> read(ConsumerRecord<?, ?> message, T value) throws IOException {
    Headers headers = message.headers();
    if (headers.lastHeader(StoredForm.PROBABILITY) == null
        && headers.lastHeader(StoredForm.UNIT) == null) {
      return null;
    }
    String probability = text(headers, StoredForm.PROBABILITY);
    String unit = text(headers, StoredForm.UNIT);
    try {
      return Sampled.of(value, Double.parseDouble(probability), unit).ofUnknownStages();
    } catch (IllegalArgumentException e) {
      throw new IOException(
          String.format(
              "%s: the header %s must be above 0 and at most 1, but is '%.100s'%s",
              placeOf(message),
              StoredForm.PROBABILITY,
              probability,
              unit.isEmpty() ? "" : "; or " + StoredForm.UNIT + " does not fit it"),
          e);
    }
  }

  static String placeOf(ConsumerRecord<?, ?> message) {
    return String.format(
        "Topic %s, partition %s, offset %s",
        message.topic(), message.partition(), message.offset());
  }

  static byte @Nullable [] last(Headers headers, String name) {
    Header header = headers.lastHeader(name);
    return header == null ? null : header.value();
  }

  private static String text(Headers headers, String name) {
    byte[] value = last(headers, name);
    return value == null ? "" : new String(value, UTF_8);
  }
}
