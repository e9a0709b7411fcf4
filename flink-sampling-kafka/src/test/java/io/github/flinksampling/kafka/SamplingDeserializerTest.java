package io.github.flinksampling.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.core.testing.Golden;
import io.github.flinksampling.internal.engine.MessageRate;
import io.github.flinksampling.testing.SchemaContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** DesignChecks states the false-alarm rate, and is shown to reject a slightly wrong sampler. */
class SamplingDeserializerTest {
  /** Gives a message's offset as often as its value has bytes. One without a value is corrupt. */
  private static final class Offsets implements KafkaRecordDeserializationSchema<Integer> {
    private static final long serialVersionUID = 1L;

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> message, Collector<Integer> out) {
      for (int i = 0; i < message.value().length; i++) {
        out.collect((int) message.offset());
      }
    }

    @Override
    public TypeInformation<Integer> getProducedType() {
      return Types.INT;
    }
  }

  private static List<Sampled<Integer>> attempt(
      double rate, long seed, List<ConsumerRecord<byte[], byte[]>> messages) {
    var sampler = new SamplingDeserializer<>(new Offsets(), MessageRate.constant(rate), null, seed);
    List<Either<Integer, Sampled<Integer>>> out = new ArrayList<>();
    try {
      sampler.open(new SchemaContext(new UnregisteredMetricsGroup()));
      for (var message : messages) {
        sampler.deserialize(message, new ListCollector<>(out));
      }
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
    return out.stream().filter(Either::isRight).map(Either::right).toList();
  }

  private static List<ConsumerRecord<byte[], byte[]>> messages(int from, int to, byte[] value) {
    return LongStream.range(from, to)
        .mapToObj(offset -> new ConsumerRecord<byte[], byte[]>("clicks", 2, offset, null, value))
        .toList();
  }

  @Test
  void aPartitionHasTheDesignOfIds() {
    Map<Long, Double> design =
        ExactDesigns.pivotal(0.375, 0.375, 0.375, 0.375, 0.375, 0.375, 0.375, 0.375);
    DesignChecks.assertDesign(
        design,
        50_000,
        seed -> ExactDesigns.mask(attempt(0.375, seed, messages(0, 8, new byte[1]))));
  }

  @Test
  void restoresInMidStretchLeaveEachMessageItsProbability() {
    DesignChecks.assertInclusion(
        LongStream.range(0, 20).mapToDouble(any -> 0.1).toArray(),
        30_000,
        seed -> {
          List<Sampled<Integer>> committed = new ArrayList<>();
          int[] checkpoints = {0, 3, 4, 11, 20};
          for (int i = 1; i < checkpoints.length; i++) {
            committed.addAll(
                attempt(0.1, seed, messages(checkpoints[i - 1], checkpoints[i], new byte[1])));
          }
          return committed;
        });
  }

  @Test
  void theRecordsOfAMessageAreAUnitAlsoWhereOnlyItsHeaderIsBelowOne() {
    var messages = messages(0, 10, new byte[3]);
    messages.forEach(each -> each.headers().add("inclusion_probability", "0.5".getBytes(UTF_8)));

    assertThat(attempt(1, 0, messages).stream().collect(Collectors.groupingBy(Sampled::unit)))
        .hasSize(10)
        .allSatisfy((unit, records) -> assertThat(records).hasSize(3).containsOnly(records.get(0)));
  }

  @Test
  void aHeaderMayHideASecondStageSoStrataGiveNoNarrowerInterval() {
    var messages = messages(0, 400, new byte[1]);
    Estimator<Integer> plain = Estimator.count();
    Estimator<Integer> strata = plain.stratifiedBy(any -> "all");
    // After one stage, the error is the weight of one record.
    assertThat(strata.estimate(attempt(0.5, 0, messages)).standardError()).isEqualTo(2);

    messages.forEach(each -> each.headers().add("inclusion_probability", "0.5".getBytes(UTF_8)));
    var readBack = attempt(1, 0, messages);
    assertThat(strata.estimate(readBack).standardError())
        .isCloseTo(plain.estimate(readBack).standardError(), withinPercentage(1));
  }

  @Test
  void aCorruptMessageFailsTheJobOnlyIfItIsKept() {
    assertThat(attempt(0, 0, messages(0, 10, null))).isEmpty();
    assertThatThrownBy(() -> attempt(0.1, 0, messages(0, 10, null)))
        .hasCauseInstanceOf(NullPointerException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "half", "0", "1.5", "NaN"})
  void aBadHeaderIsRefusedWithItsPlace(String header) {
    var messages = messages(17, 18, new byte[1]);
    messages.get(0).headers().add("inclusion_probability", header.getBytes(UTF_8));
    assertThatThrownBy(() -> attempt(1, 0, messages))
        .hasMessageContaining("Topic clicks, partition 2, offset 17")
        .hasMessageContaining("'" + header + "'");
  }

  @Test
  void seededOutputIsUnchanged() throws Exception {
    Golden.assertUnchanged(
        SamplingDeserializerTest.class,
        "partition",
        attempt(0.01, 7, messages(5, 5000, new byte[2])).stream()
            .map(kept -> kept + kept.unit())
            .toList());
  }
}
