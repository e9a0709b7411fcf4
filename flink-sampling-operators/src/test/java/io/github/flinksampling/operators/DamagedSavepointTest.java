package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.estimate.EstimateAggregate;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Overwrites one known number in a real savepoint, and restores from it. */
@Tag("slow")
class DamagedSavepointTest {
  private static final double SIZE = 0.123456789;
  private static final double VARIABLE = 987.654321;
  private static final BalancingVariables<Long> VARIABLES =
      BalancingVariables.of("x", k -> VARIABLE);
  private static final TumblingEventTimeWindows DAYS =
      TumblingEventTimeWindows.of(Duration.ofDays(1));

  @TempDir Path folder;

  private static Arguments damage(
      String name,
      double stored,
      double written,
      Function<KeyedStream<Long, String>, SingleOutputStreamOperator<?>> sampler) {
    return Arguments.of(name, stored, written, sampler);
  }

  static Stream<Arguments> damages() {
    return Stream.of(
        damage(
            "OSOD, a probability",
            SIZE,
            1.5,
            keyed -> new OsodSampler<Object, Long>(k -> SIZE).applyTo(keyed)),
        damage(
            "cube, a probability",
            SIZE,
            1.5,
            keyed -> new CubeSampler<>(k -> SIZE, VARIABLES).applyTo(keyed)),
        damage(
            "cube, a variable",
            VARIABLE,
            Double.NaN,
            keyed -> new CubeSampler<>(k -> SIZE, VARIABLES).applyTo(keyed)),
        damage(
            "reservoir, a weight",
            SIZE,
            -1,
            keyed -> new BalancedSampler<>(3, k -> SIZE, VARIABLES).applyTo(keyed)),
        damage(
            "reservoir, a variable",
            VARIABLE,
            Double.POSITIVE_INFINITY,
            keyed -> new BalancedSampler<>(3, VARIABLES).applyTo(keyed)),
        damage(
            "spatial, an earlier probability",
            SIZE,
            0,
            keyed ->
                SpatialSampler.ofSize(SpatialDesign.PTM, Coordinates.<Long>of("x", k -> k), 2)
                    .resample(sampled(keyed), DAYS)),
        damage(
            "estimate, a probability",
            SIZE,
            1.5,
            keyed ->
                sampled(keyed).window(DAYS).aggregate(new EstimateAggregate<>(Estimator.count()))));
  }

  private static KeyedStream<Sampled<Long>, String> sampled(DataStream<Long> records) {
    return records
        .map(k -> Sampled.of(k, SIZE), SamplingTypes.sampled(Types.LONG))
        .keyBy(s -> "key");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("damages")
  void anImpossibleNumberIsRefusedAndTheIntactSavepointStillRestores(
      String name,
      double stored,
      double written,
      Function<KeyedStream<Long, String>, SingleOutputStreamOperator<?>> sampler)
      throws Exception {
    Job<Long> job =
        Job.over(LongStream.range(0, 20).boxed().toList(), Types.LONG)
            .eventTime(k -> k, 0)
            .parallelism(1);
    Output<String> output = new Output<>();
    Consumer<DataStream<Long>> pipeline =
        records ->
            output.collect(
                sampler
                    .apply(records.keyBy(k -> "key"))
                    .uid("s")
                    .map(Object::toString, Types.STRING));
    Path savepoint = job.stopAt(1, null, folder, pipeline);
    // State this small is stored inside the metadata file.
    Path file = savepoint.resolve("_metadata");
    String intact = Files.readString(file, StandardCharsets.ISO_8859_1);
    assertThat(intact).contains(bytesOf(stored));

    Files.writeString(
        file, intact.replace(bytesOf(stored), bytesOf(written)), StandardCharsets.ISO_8859_1);
    for (String backend : List.of("hashmap", "rocksdb")) {
      assertThatThrownBy(() -> job.backend(backend).finish(savepoint, pipeline))
          .hasStackTraceContaining("state is corrupt");
    }
    output.drain();

    Files.writeString(file, intact, StandardCharsets.ISO_8859_1);
    job.finish(savepoint, pipeline);
    assertThat(output.drain()).isNotEmpty();
  }

  private static String bytesOf(double value) {
    return new String(
        ByteBuffer.allocate(Double.BYTES).putDouble(value).array(), StandardCharsets.ISO_8859_1);
  }
}
