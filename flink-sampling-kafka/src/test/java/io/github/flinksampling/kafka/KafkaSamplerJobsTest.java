package io.github.flinksampling.kafka;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.operators.ConsistentSampler;
import io.github.flinksampling.operators.SampledDeserializationSchema;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.sql.Sql;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Unseeded jobs: everything asserted here holds for every draw. */
class KafkaSamplerJobsTest extends WithBroker {
  private static StreamExecutionEnvironment environment() {
    return new Sql(false, 2, "pipeline.generic-types=false").streams;
  }

  private static <T> List<T> all(DataStream<T> stream) throws Exception {
    return stream.executeAndCollect(100_000);
  }

  private static List<Sampled<String>> all(KafkaSampler sampler, String topic) throws Exception {
    return all(read(sampler, environment(), topic));
  }

  /** Each of 1,000 users has three messages, whose value is the user. */
  private static String users() throws Exception {
    return topic(3, 3000, i -> new Message(i % 3, START, "ü" + i / 3, "ü" + i / 3));
  }

  private static String copy(DataStream<Sampled<String>> sample) throws Exception {
    String topic = topic(2);
    KafkaRecordSerializationSchema<String> plain =
        (text, context, time) -> {
          var record = new ProducerRecord<>(topic, bytes(text), bytes(text));
          record.headers().add("inclusion_key_hash", bytes("stale"));
          return record;
        };
    sample.sinkTo(
        KafkaSink.<Sampled<String>>builder()
            .setBootstrapServers(broker.address())
            .setDeliveryGuarantee(DeliveryGuarantee.NONE)
            .setRecordSerializer(new SampledRecordSerializationSchema<>(plain))
            .build());
    sample.getExecutionEnvironment().execute();
    return topic;
  }

  @Test
  void eachPartitionsCountIsWithinOneOfItsShare() throws Exception {
    int[] sizes = {20_011, 7_350, 1_234, 99, 1};
    String topic = topic(sizes.length);
    List<Message> messages = new ArrayList<>();
    for (int i = 0; i < sizes[0]; i++) {
      for (int partition = 0; partition < sizes.length && i < sizes[partition]; partition++) {
        messages.add(new Message(partition, START + i * 100L, null, "" + partition));
      }
    }
    send(topic, messages);

    List<Sampled<String>> kept = all(KafkaSampler.atRate(0.013), topic);

    assertThat(kept).allMatch(each -> each.probability() == 0.013 && each.unit().isEmpty());
    Map<String, Long> counts = kept.stream().collect(groupingBy(Sampled::value, counting()));
    for (int partition = 0; partition < sizes.length; partition++) {
      assertThat(Math.abs(counts.getOrDefault("" + partition, 0L) - 0.013 * sizes[partition]))
          .isLessThan(1);
    }
  }

  @Test
  void eachPartitionHasABudgetByItsOwnTimestamps() throws Exception {
    // The second partition lags by a day.
    String topic =
        topic(2, 40_000, i -> new Message(i % 2, START + i / 2 - i % 2 * 86_400_000, null, "" + i));
    Budget budget = new Budget(50, Duration.ofSeconds(1));
    double[] expected =
        IntStream.range(0, 20_000).mapToDouble(i -> budget.probabilityOf(START + i, 1)).toArray();

    var kept = all(KafkaSampler.withinBudget(50, Duration.ofSeconds(1)), topic);

    assertThat(kept.size()).isCloseTo(2000, within(200));
    assertThat(kept)
        .allMatch(each -> each.probability() == expected[Integer.parseInt(each.value()) / 2]);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void wholeKeysAreThoseOfConsistentSampler(boolean byHeader) throws Exception {
    KafkaSampler sampler =
        byHeader ? KafkaSampler.keepWholeByHeader("trace", 0.1) : KafkaSampler.keepWholeByKey(0.1);
    DataStream<String> parsed = environment().fromSequence(0, 2999).map(i -> "ü" + i / 3);

    assertThat(all(sampler.withSalt("s"), users()))
        .hasSizeGreaterThan(200)
        .containsExactlyInAnyOrderElementsOf(
            all(ConsistentSampler.keepWhole((String u) -> u, 0.1).withSalt("s").applyTo(parsed)));
  }

  @Test
  void messagesWithoutTheKeyAreSampledOneByOne() throws Exception {
    String topic = topic(1, 1000, i -> new Message(0, START, null, "v"));

    assertThat(all(KafkaSampler.keepWholeByKey(0.1), topic))
        .hasSize(100)
        .containsOnly(Sampled.of("v", 0.1));
  }

  @Test
  void stagesCombineAcrossTopics() throws Exception {
    String users = users();
    String half = copy(read(KafkaSampler.keepWholeByKey(0.5), environment(), users));

    assertThat(all(KafkaSampler.keepWholeByKey(0.2), half))
        .containsExactlyInAnyOrderElementsOf(all(KafkaSampler.keepWholeByKey(0.2), users));
    assertThat(all(KafkaSampler.atRate(0.25), half))
        .isNotEmpty()
        .allMatch(each -> each.probability() == 0.125 && each.unit().endsWith("@0.5"));
    String tenth = copy(read(KafkaSampler.atRate(0.1), environment(), users));
    assertThat(all(KafkaSampler.atRate(1), tenth))
        .hasSize(300)
        .allMatch(each -> each.probability() == 0.1 && each.unit().isEmpty());
  }

  private static final class HalfSampled extends AbstractDeserializationSchema<Sampled<String>> {
    private static final long serialVersionUID = 1L;

    HalfSampled() {
      super(SamplingTypes.sampled(Types.STRING));
    }

    @Override
    public Sampled<String> deserialize(byte[] message) {
      return Sampled.of("v", 0.5);
    }
  }

  @Test
  void aProbabilityInTheValueIsMultipliedInOrRefused() throws Exception {
    String topic = users();
    var schema = KafkaRecordDeserializationSchema.valueOnly(new HalfSampled());
    KafkaSampler sampler = KafkaSampler.atRate(0.1);
    WatermarkStrategy<Sampled<String>> none = WatermarkStrategy.noWatermarks();

    assertThat(all(sampler.resample(environment(), bounded(topic), schema, none)))
        .hasSize(300)
        .containsOnly(Sampled.of("v", 0.05));
    assertThatThrownBy(() -> sampler.read(environment(), bounded(topic), schema, none))
        .hasMessageContaining("resample(..)");
  }

  @Test
  void theSchemaForAnyConnectorRunsInThisOne() throws Exception {
    var source =
        KafkaSource.<Sampled<String>>builder()
            .setBootstrapServers(broker.address())
            .setTopics(users())
            .setBounded(OffsetsInitializer.latest())
            .setValueOnlyDeserializer(
                SampledDeserializationSchema.atRate(0.01, new SimpleStringSchema()))
            .build();

    assertThat(
            all(
                environment()
                    .fromSource(source, WatermarkStrategy.noWatermarks(), "users")
                    .map(kept -> "v" + kept.probability())))
        .hasSize(30)
        .containsOnly("v0.01");
  }

  @Test
  void whatIsSetOnTheResultIsSetOnTheSourceAndTheyStayChained() throws Exception {
    StreamExecutionEnvironment env = new Sql(false, 2, "pipeline.auto-generate-uids=false").streams;
    KafkaSampler.atRate(0.1)
        .read(env, endless("any"), TEXT, WatermarkStrategy.noWatermarks())
        .uid("source")
        .name("clicks")
        .setParallelism(5)
        .slotSharingGroup("own");

    var graph = env.getStreamGraph();
    assertThat(graph.getStreamNode(graph.getSourceIDs().iterator().next()).getTransformationUID())
        .isEqualTo("source");
    assertThat(graph.getJobGraph().getVertices())
        .singleElement()
        .matches(chain -> chain.getParallelism() == 5 && chain.getName().contains("clicks"));
  }
}
