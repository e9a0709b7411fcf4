package io.github.flinksampling.examples.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.SamplingTypes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Topics of sampled messages. The probability travels in a header, as decimal text, so that
 * consumers of the full topic can read the sampled one unchanged. No header means probability 1.
 */
final class SampledMessages {
  static final String PROBABILITY_HEADER = "inclusion_probability";

  /** Only in a sample of whole keys, whose intervals would be too narrow without it. */
  static final String UNIT_HEADER = "inclusion_key_hash";

  /** The most that a broker allows by default, and a quarter of what the sink would ask for. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  private SampledMessages() {}

  static KafkaSource<Sampled<Message>> source(String servers, String topic) {
    return KafkaSource.<Sampled<Message>>builder()
        .setBootstrapServers(servers)
        .setTopics(topic)
        .setStartingOffsets(OffsetsInitializer.earliest())
        // Kafka's default also reads aborted transactions, whose records would be counted twice.
        .setProperty("isolation.level", "read_committed")
        .setDeserializer(new Reader())
        .build();
  }

  static KafkaSink<Sampled<Message>> exactlyOnceSink(String servers, String topic) {
    return KafkaSink.<Sampled<Message>>builder()
        .setBootstrapServers(servers)
        .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
        .setTransactionalIdPrefix("sampling-" + topic)
        .setProperty("transaction.timeout.ms", Long.toString(TRANSACTION_TIMEOUT.toMillis()))
        .setRecordSerializer(new Writer(topic))
        .build();
  }

  static Sampled<Message> read(ConsumerRecord<byte[], byte[]> record) throws IOException {
    Message message = new Message(record.key(), record.value());
    Header header = record.headers().lastHeader(PROBABILITY_HEADER);
    if (header == null) {
      return Sampled.of(message, 1);
    }
    String text = textOf(header);
    String unit = textOf(record.headers().lastHeader(UNIT_HEADER));
    try {
      return Sampled.of(message, Double.parseDouble(text), unit);
    } catch (IllegalArgumentException e) {
      throw new IOException(
          "Topic %s, partition %d, offset %d: the header %s must be above 0 and at most 1, but is '%s'%s"
              .formatted(
                  record.topic(),
                  record.partition(),
                  record.offset(),
                  PROBABILITY_HEADER,
                  text,
                  unit.isEmpty() ? "" : "; or " + UNIT_HEADER + " does not fit it"),
          e);
    }
  }

  private static String textOf(@Nullable Header header) {
    return header == null || header.value() == null
        ? ""
        : new String(header.value(), StandardCharsets.UTF_8);
  }

  private static final class Reader implements KafkaRecordDeserializationSchema<Sampled<Message>> {
    private static final long serialVersionUID = 1L;

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Sampled<Message>> out)
        throws IOException {
      out.collect(read(record));
    }

    @Override
    public TypeInformation<Sampled<Message>> getProducedType() {
      return SamplingTypes.sampled(TypeInformation.of(Message.class));
    }
  }

  private record Writer(String topic) implements KafkaRecordSerializationSchema<Sampled<Message>> {
    @Override
    public ProducerRecord<byte[], byte[]> serialize(
        Sampled<Message> sampled, KafkaSinkContext context, @Nullable Long timestamp) {
      Message message = sampled.value();
      Long validTimestamp = timestamp == null || timestamp < 0 ? null : timestamp;
      ProducerRecord<byte[], byte[]> record =
          new ProducerRecord<>(topic, null, validTimestamp, message.key(), message.value());
      byte[] probability = Double.toString(sampled.probability()).getBytes(StandardCharsets.UTF_8);
      record.headers().add(PROBABILITY_HEADER, probability);
      String unit = sampled.unit();
      if (!unit.isEmpty()) {
        record.headers().add(UNIT_HEADER, unit.getBytes(StandardCharsets.UTF_8));
      }
      return record;
    }
  }
}
