package io.github.flinksampling.operators;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.testing.SchemaContext;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.testutils.MetricListener;
import org.apache.flink.util.Collector;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

class SampledDeserializationSchemaTest {
  private final MetricListener metrics = new MetricListener();

  private record Schema<T>(
      TypeInformation<T> getProducedType, BiConsumer<String, Collector<T>> parse)
      implements DeserializationSchema<T> {
    @Override
    public void deserialize(byte[] message, Collector<T> out) {
      parse.accept(message == null ? null : new String(message, UTF_8), out);
    }

    @Override
    public T deserialize(byte[] message) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean isEndOfStream(T next) {
      return "end".equals(next);
    }
  }

  private <T> DeserializationSchema<T> opened(DeserializationSchema<T> schema) throws Exception {
    schema.open(new SchemaContext(metrics.getMetricGroup()));
    return schema;
  }

  private <T> List<T> read(DeserializationSchema<T> schema, int count, IntFunction<String> messages)
      throws Exception {
    opened(schema);
    List<T> kept = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String message = messages.apply(i);
      schema.deserialize(
          message == null ? null : message.getBytes(UTF_8), new ListCollector<>(kept));
    }
    return kept;
  }

  private double gauge(String name) {
    Gauge<Double> gauge = metrics.<Double>getGauge("sampling", name).orElseThrow();
    return gauge.getValue();
  }

  @Test
  void itParsesOnlyWhatItKeepsOneInEachHundred() throws Exception {
    List<String> parsed = new ArrayList<>();
    var schema =
        new Schema<>(
            Types.STRING,
            (text, out) -> {
              parsed.add(text);
              out.collect(text);
            });

    var kept = read(SampledDeserializationSchema.atRate(0.01, schema), 10_000, i -> "" + i);

    assertThat(kept).isEqualTo(parsed.stream().map(text -> Sampled.of(text, 0.01)).toList());
    assertThat(parsed.stream().map(text -> Integer.parseInt(text) / 100))
        .hasSize(100)
        .doesNotHaveDuplicates();
    assertThat(metrics.getCounter("sampling", "recordsSeen").orElseThrow().getCount())
        .isEqualTo(10_000);
    assertThat(metrics.getCounter("sampling", "recordsSelected").orElseThrow().getCount())
        .isEqualTo(100);
    assertThat(gauge("probabilitySum")).isCloseTo(100, within(1e-6));
  }

  @Test
  void copiesDrawAlikeOnlyWithASeed() throws Exception {
    var unseeded = SampledDeserializationSchema.atRate(0.01, new SimpleStringSchema());
    var seeded = unseeded.withSeed(3);

    assertThat(read(InstantiationUtil.clone(seeded), 5_000, i -> "" + i))
        .isEqualTo(read(InstantiationUtil.clone(seeded), 5_000, i -> "" + i));
    assertThat(read(InstantiationUtil.clone(unseeded), 5_000, i -> "" + i))
        .isNotEqualTo(read(InstantiationUtil.clone(unseeded), 5_000, i -> "" + i));
  }

  @Test
  void aBudgetKeepsAtMostTwiceItsTargetAndReportsItsRate() throws Exception {
    var schema =
        SampledDeserializationSchema.withinBudget(
            500, Duration.ofDays(365_000), new SimpleStringSchema());

    var kept = read(schema, 100_000, i -> "" + i);

    assertThat(kept.size())
        .isBetween(250, 1000)
        .isCloseTo((int) gauge("probabilitySum"), within(1));
    assertThat(gauge("rate")).isPositive().isLessThan(0.01);
  }

  @Test
  void theRecordsOfAMessageAreOneUnitEvenInAReusedObject() throws Exception {
    StringBuilder reused = new StringBuilder();
    var schema =
        new Schema<>(
            Types.GENERIC(StringBuilder.class),
            (text, out) -> {
              for (int part = 0; part < 9; part++) {
                out.collect(reused.replace(0, 99, text + " " + part));
              }
            });
    var sampler = opened(SampledDeserializationSchema.atRate(0.1, schema));
    List<Sampled<String>> kept = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      sampler.deserialize(
          "same".getBytes(UTF_8),
          new ListCollector<>(null) {
            @Override
            public void collect(Sampled<StringBuilder> record) {
              kept.add(record.withValue(record.value().toString()));
            }
          });
    }

    assertThat(kept.stream().collect(Collectors.groupingBy(Sampled::unit)).values())
        .hasSize(1000)
        .allSatisfy(
            unit -> assertThat(unit).extracting(Sampled::value).hasSize(9).doesNotHaveDuplicates());
    assertThat(Estimator.<String>count().estimate(kept).standardError())
        .isCloseTo(9 * Math.sqrt(1000 * 0.9) / 0.1, within(5.0));
  }

  @Test
  void aMessagesOwnProbabilityAndUnitAreMultipliedIn() throws Exception {
    WholeKeys keys = new WholeKeys();
    var schema =
        new Schema<>(
            SamplingTypes.sampled(Types.STRING),
            (text, out) -> keys.sample(text, text, 0.5).ifPresent(out::collect));

    var sampler = SampledDeserializationSchema.resampleAtRate(0.25, schema);

    assertThat(sampler.getProducedType()).isEqualTo(SamplingTypes.sampled(Types.STRING));
    assertThat(read(sampler, 1000, i -> "" + i))
        .isNotEmpty()
        .allSatisfy(
            kept -> {
              assertThat(kept.probability()).isEqualTo(0.125);
              assertThat(kept.unit())
                  .isEqualTo(keys.sample("", kept.value(), 0.5).orElseThrow().unit());
            });
    assertThatThrownBy(() -> SampledDeserializationSchema.atRate(0.25, schema))
        .hasMessageContaining("resampleAtRate");
    var rows = Types.ROW_NAMED(new String[] {"inclusion_probability"}, Types.DOUBLE);
    assertThatThrownBy(() -> SampledDeserializationSchema.atRate(0.25, new Schema<>(rows, null)))
        .hasMessageContaining("resampleAtRate");
  }

  @Test
  void tombstonesAreSampledLikeOtherMessagesButApart() throws Exception {
    var schema = new Schema<>(Types.STRING, (text, out) -> out.collect("" + text));

    var kept =
        read(SampledDeserializationSchema.atRate(0.01, schema), 4000, i -> i % 4 == 0 ? null : "v");

    assertThat(kept).hasSize(40).filteredOn(each -> each.value().equals("null")).hasSize(10);
  }

  @Test
  void aConnectorThatTakesOneRecordAMessageLosesNone() throws Exception {
    var schema =
        new Schema<>(Types.STRING, (text, out) -> List.of(text.split(",")).forEach(out::collect));
    var all = opened(SampledDeserializationSchema.atRate(1, schema));

    assertThat(all.deserialize("a".getBytes(UTF_8))).isEqualTo(Sampled.of("a", 1));
    assertThatThrownBy(() -> all.deserialize("a,b".getBytes(UTF_8)))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("several records");
    assertThat(opened(SampledDeserializationSchema.atRate(0, schema)).deserialize(new byte[1]))
        .isNull();
    assertThat(all.isEndOfStream(Sampled.of("end", 1))).isTrue();
    assertThat(all.isEndOfStream(null)).isFalse();
  }

  @Test
  void badSettingsAreRefusedWhileTheJobIsBuilt() {
    var text = new SimpleStringSchema();
    assertThatThrownBy(() -> SampledDeserializationSchema.atRate(Double.NaN, text))
        .hasMessageContaining("NaN");
    assertThatThrownBy(() -> SampledDeserializationSchema.withinBudget(0, Duration.ofDays(1), text))
        .hasMessageContaining("target");
    assertThatThrownBy(() -> SampledDeserializationSchema.withinBudget(1, Duration.ZERO, text))
        .hasMessageContaining("period");
  }
}
