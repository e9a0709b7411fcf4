package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.SampledDeserializationSchema;
import io.github.flinksampling.testing.SchemaContext;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.util.Collector;

/** A source of a chain, which samples messages before it parses them and is restarted once. */
final class Messages {
  private Messages() {}

  /** A message has one record or three. Its bytes say where they are in the list. */
  static List<Sampled<Visit>> sample(List<Sampled<Visit>> input, ChainStage stage, Random random)
      throws Exception {
    int batch = stage.variant() < 4 ? 1 : 3;
    DeserializationSchema<Sampled<Visit>> schema =
        (stage.position() == 0
                ? SampledDeserializationSchema.atRate(
                    stage.rate(),
                    parser(input.stream().map(Sampled::value).toList(), batch, Feed.VISIT))
                : SampledDeserializationSchema.resampleAtRate(
                    stage.rate(), parser(input, batch, Feed.SAMPLED)))
            .withSeed(stage.seed());
    List<Sampled<Visit>> kept = new ArrayList<>();
    int restartAt = random.nextInt(input.size()) / batch * batch;
    for (int first = 0; first < input.size(); first += batch) {
      if (first == 0 || first == restartAt) {
        schema.open(new SchemaContext(new UnregisteredMetricsGroup()));
      }
      long trace = input.get(first).value().trace();
      schema.deserialize(
          ByteBuffer.allocate(12).putInt(first).putLong(trace).array(), new ListCollector<>(kept));
    }
    return kept;
  }

  private static <T> DeserializationSchema<T> parser(
      List<T> records, int batch, TypeInformation<T> type) {
    return new AbstractDeserializationSchema<>(type) {
      private static final long serialVersionUID = 1L;

      @Override
      public T deserialize(byte[] message) {
        throw new UnsupportedOperationException();
      }

      @Override
      public void deserialize(byte[] message, Collector<T> out) {
        int first = ByteBuffer.wrap(message).getInt();
        records.subList(first, Math.min(records.size(), first + batch)).forEach(out::collect);
      }
    };
  }
}
