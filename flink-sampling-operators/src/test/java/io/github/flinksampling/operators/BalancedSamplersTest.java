package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Balance;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactCube;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each key is one draw. The false-alarm rate is that of {@link DesignChecks}. */
@Tag("slow")
class BalancedSamplersTest {
  private static final int KEYS = 6_000;
  private static final BalancingVariables<Event> VARIABLES =
      BalancingVariables.<Event>of("index", Event::index).and("one", event -> 1);
  private static final OutputTag<Event> INVALID =
      new OutputTag<>("invalid", TypeInformation.of(Event.class));

  private enum Sampler {
    CUBE,
    RESERVOIR;

    SingleOutputStreamOperator<?> on(
        DataStream<Event> events, BalancingVariables<Event> variables, boolean diverts) {
      KeyedStream<Event, String> keyed = events.keyBy(Event::key);
      if (this == CUBE) {
        DeferredFunction<String, Event> cube =
            new CubeSampler<String, Event>(variables).withSeed(7);
        return keyed.process(diverts ? cube.withInvalidRecordsTo(INVALID) : cube).uid("s");
      }
      ReservoirFunction<String, Event> reservoir =
          new BalancedSampler<String, Event>(8, Event::size, variables)
              .withSeed(7)
              .withPeriod(Duration.ofSeconds(4));
      return keyed.process(diverts ? reservoir.withInvalidRecordsTo(INVALID) : reservoir).uid("s");
    }
  }

  @TempDir Path folder;

  @Test
  void theCubeDrawsTheEnumeratedDesign() throws Exception {
    int[] tenths = {3, 5, 10, 7, 2, 4, 9};
    double[] probabilities = Arrays.stream(tenths).mapToDouble(t -> t / 10.0).toArray();
    long[] samples =
        Event.masks(
            KEYS,
            Job.over(Event.populations(KEYS, probabilities), Event.class)
                .run(
                    events ->
                        events
                            .keyBy(Event::key)
                            .process(new CubeSampler<>(VARIABLES).withSeed(1))));
    int[] indices = {0, 1, 2, 3, 4, 5, 6};
    int[] ones = {1, 1, 1, 1, 1, 1, 1};
    DesignChecks.assertDesign(ExactCube.design(tenths, 10, indices, ones), samples);
    assertThat(Arrays.stream(samples).map(Long::bitCount).distinct()).containsExactly(4L);
    assertThatThrownBy(
            () -> DesignChecks.assertDesign(ExactCube.design(tenths, 10, indices), samples))
        .isInstanceOf(AssertionError.class);
  }

  /** More records than a block holds, so that the stored sample is rewritten on the way. */
  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void theReservoirHasItsSizeAndProbabilities(String mode) throws Exception {
    int keys = 2_000;
    double[] weights = Balance.column(40, k -> k == 21 ? 500 : k % 7);
    double[] expected = ExactDesigns.inclusion(6, weights);
    List<Sample<Event>> samples =
        Job.over(Event.populations(keys, weights), Event.class)
            .mode(mode)
            .run(
                events ->
                    events
                        .keyBy(Event::key)
                        .process(new BalancedSampler<>(6, Event::size, VARIABLES).withSeed(2)));
    assertThat(expected).contains(0, 1);
    assertThat(samples)
        .hasSize(keys)
        .allMatch(sample -> sample.size() == 6 && sample.count() == 40);
    DesignChecks.assertInclusion(expected, keys, key -> Units.of(samples.get((int) key)));
  }

  @Test
  void bothReproduceTheTotals() throws Exception {
    List<Event> input = Event.random(20_000, 1, 3);
    BalancingVariables<Event> size = BalancingVariables.of("size", Event::size);
    Job<Event> job = Job.over(input, Event.class);
    List<Sampled<Event>> cube =
        job.run(
            events ->
                events.keyBy(Event::key).process(new CubeSampler<>(e -> 0.25, size).withSeed(3)));
    List<Sample<Event>> reservoir =
        job.run(
            events ->
                events.keyBy(Event::key).process(new BalancedSampler<>(5_000, size).withSeed(3)));
    // The bound is the largest size over the probability; unbalanced, the error would be about 40.
    for (List<Sampled<Event>> sample : List.of(cube, reservoir.get(0))) {
      assertThat(sample).hasSize(5_000);
      assertThat(sample.stream().mapToDouble(s -> s.value().size() * s.weight()).sum())
          .isCloseTo(input.stream().mapToDouble(Event::size).sum(), within(4.0));
    }
  }

  @ParameterizedTest
  @CsvSource({"CUBE,hashmap", "CUBE,rocksdb", "RESERVOIR,hashmap", "RESERVOIR,rocksdb"})
  void rescalingTwiceGivesTheUnbrokenOutput(Sampler sampler, String backend) throws Exception {
    List<Event> input = Event.random(3_000, 12, 1);
    Function<DataStream<Event>, DataStream<String>> pipeline =
        events -> printed(sampler.on(events, VARIABLES, false));
    List<String> unbroken =
        Job.over(input, Event.class).eventTime(Event::time, 0).parallelism(4).run(pipeline);
    List<String> broken =
        Job.over(input, Event.class)
            .eventTime(Event::time, 50)
            .backend(backend)
            .runAcrossSavepoints(folder, pipeline, 1, 3, 2);
    assertThat(unbroken).hasSizeGreaterThan(50);
    assertThat(byKey(broken)).isEqualTo(byKey(unbroken));
  }

  @ParameterizedTest
  @EnumSource
  void anotherNumberOfVariablesIsRefusedOnRestore(Sampler sampler) throws Exception {
    Job<Event> job = Job.over(Event.random(200, 3, 1), Event.class).eventTime(Event::time, 0);
    Path savepoint = job.stopAt(100, null, folder, events -> sampler.on(events, VARIABLES, false));
    assertThatThrownBy(
            () ->
                job.finish(
                    savepoint,
                    events -> sampler.on(events, VARIABLES.and("time", Event::time), false)))
        .hasStackTraceContaining("on 2 variables' into")
        .hasStackTraceContaining("on 3 variables'");
  }

  @ParameterizedTest
  @EnumSource
  void aVariableThatIsNotFiniteIsRefusedByNameOrSetAside(Sampler sampler) throws Exception {
    double[] notFinite = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    BalancingVariables<Event> variables =
        VARIABLES.and(
            "revenue", event -> event.index() < 0 ? notFinite[~event.index()] : event.time());
    List<Event> clean = Event.random(600, 3, 1);
    List<Event> dirty = new ArrayList<>(clean);
    List<Event> bad =
        IntStream.range(0, 3).mapToObj(k -> new Event("key1", ~k, 2_000, 0.5)).toList();
    dirty.addAll(200, bad);
    Job<Event> job = Job.over(dirty, Event.class).eventTime(Event::time, 0);
    assertThatThrownBy(() -> job.run(events -> printed(sampler.on(events, variables, false))))
        .hasStackTraceContaining("Balancing variable 'revenue' must be finite, but was NaN");

    Output<Event> setAside = new Output<>();
    List<String> rest =
        job.run(
            events -> {
              SingleOutputStreamOperator<?> sampled = sampler.on(events, variables, true);
              setAside.collect(sampled.getSideOutput(INVALID));
              return printed(sampled);
            });
    List<String> undisturbed =
        Job.over(clean, Event.class)
            .eventTime(Event::time, 0)
            .run(events -> printed(sampler.on(events, variables, false)));
    assertThat(setAside.drain()).isEqualTo(bad);
    assertThat(byKey(rest)).isNotEmpty().isEqualTo(byKey(undisturbed));
  }

  /** The text holds every field of the records and each probability in full. */
  private static DataStream<String> printed(DataStream<?> results) {
    return results.map(Object::toString, Types.STRING);
  }

  private static Map<String, List<String>> byKey(List<String> printed) {
    return Event.byKey(printed, text -> text.substring(0, text.indexOf(',')));
  }
}
