package io.github.flinksampling.examples.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.kafka.KafkaSampler;
import io.github.flinksampling.kafka.SampledRecordSerializationSchema;
import java.time.Duration;
import java.util.Arrays;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Reads and writes topics of messages, which may be samples, exactly once. */
final class Topics {
  /** The most that a broker allows by default, and a quarter of what the sink would ask for. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  private Topics() {}

  static DataStream<Sampled<Message>> read(
      StreamExecutionEnvironment env,
      String servers,
      String topic,
      WatermarkStrategy<Message> watermarks) {
    var source =
        KafkaSource.builder()
            .setBootstrapServers(servers)
            .setTopics(topic)
            // Kafka's default also reads aborted transactions, whose records would count twice.
            .setProperty("isolation.level", "read_committed");
    return KafkaSampler.atRate(1)
        .read(env, source, new Reader(), watermarks)
        .name(topic)
        .uid("source");
  }

  static KafkaSink<Sampled<Message>> exactlyOnceSink(String servers, String topic) {
    return KafkaSink.<Sampled<Message>>builder()
        .setBootstrapServers(servers)
        .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
        .setTransactionalIdPrefix("sampling-" + topic)
        .setProperty("transaction.timeout.ms", Long.toString(TRANSACTION_TIMEOUT.toMillis()))
        .setRecordSerializer(new SampledRecordSerializationSchema<>(new Writer(topic)))
        .build();
  }

  private static final class Reader implements KafkaRecordDeserializationSchema<Message> {
    private static final long serialVersionUID = 1L;

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Message> out) {
      Message.Header[] headers =
          Arrays.stream(record.headers().toArray())
              .map(header -> new Message.Header(header.key(), header.value()))
              .toArray(Message.Header[]::new);
      out.collect(new Message(record.key(), record.value(), headers));
    }

    @Override
    public TypeInformation<Message> getProducedType() {
      return TypeInformation.of(Message.class);
    }
  }

  private record Writer(String topic) implements KafkaRecordSerializationSchema<Message> {
    @Override
    public ProducerRecord<byte[], byte[]> serialize(
        Message message, KafkaSinkContext context, @Nullable Long timestamp) {
      Long validTimestamp = timestamp == null || timestamp < 0 ? null : timestamp;
      ProducerRecord<byte[], byte[]> record =
          new ProducerRecord<>(topic, null, validTimestamp, message.key(), message.value());
      for (Message.Header header : message.headers()) {
        record.headers().add(header.name(), header.value());
      }
      return record;
    }
  }
}
