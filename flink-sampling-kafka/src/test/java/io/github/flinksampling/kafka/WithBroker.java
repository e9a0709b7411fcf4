package io.github.flinksampling.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.examples.broker.Broker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A real broker for all tests of a class. */
@Tag("slow")
@Timeout(300)
abstract class WithBroker {
  static final long START = 1_700_000_000_000L;
  static final KafkaRecordDeserializationSchema<String> TEXT =
      KafkaRecordDeserializationSchema.valueOnly(new SimpleStringSchema());

  static Broker broker;

  record Message(int partition, long time, String key, String value) {}

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    assertThat(EnvironmentInformation.getVersion()).isEqualTo(System.getProperty("expected.flink"));
    broker = new Broker(folder);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  static String topic(int partitions) throws Exception {
    String name = UUID.randomUUID().toString();
    broker.createTopic(name, partitions);
    return name;
  }

  static String topic(int partitions, int count, IntFunction<Message> messages) throws Exception {
    String name = topic(partitions);
    send(name, IntStream.range(0, count).mapToObj(messages).toList());
    return name;
  }

  /** The key is also in the header "trace". */
  static void send(String topic, List<Message> messages) throws Exception {
    broker.send(
        messages.stream()
            .map(
                each -> {
                  var record =
                      new ProducerRecord<>(
                          topic, each.partition, each.time, bytes(each.key), bytes(each.value));
                  record.headers().add("trace", bytes(each.key));
                  return record;
                })
            .toList());
  }

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  static KafkaSourceBuilder<String> endless(String topic) {
    return KafkaSource.<String>builder().setBootstrapServers(broker.address()).setTopics(topic);
  }

  static KafkaSourceBuilder<String> bounded(String topic) {
    return endless(topic).setBounded(OffsetsInitializer.latest());
  }

  static DataStream<Sampled<String>> read(
      KafkaSampler sampler, StreamExecutionEnvironment env, String topic) {
    return sampler.read(env, bounded(topic), TEXT, WatermarkStrategy.noWatermarks());
  }
}
