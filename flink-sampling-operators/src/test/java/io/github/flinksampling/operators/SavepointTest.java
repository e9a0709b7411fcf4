package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class SavepointTest {
  private static final List<Event> EVENTS = Event.random(3_000, 12, 1);

  @TempDir Path folder;

  static Stream<Arguments> samplersAndBackends() {
    Map<String, Function<KeyedStream<Event, String>, SingleOutputStreamOperator<?>>> samplers =
        new TreeMap<>();
    Duration wait = Duration.ofMillis(400);
    samplers.put("ids", keyed -> keyed.process(new IdsSampler<>().withSeed(7)));
    samplers.put("pivotal", keyed -> keyed.process(new PivotalSampler<>().withSeed(7)));
    samplers.put(
        "pivotal with delay",
        keyed -> new PivotalSampler<>().withSeed(7).withMaxDelay(wait).applyTo(keyed));
    samplers.put(
        "chao",
        keyed ->
            keyed.process(
                new ChaoSampler<>(8, Event::size).withSeed(7).withPeriod(wait.multipliedBy(10))));
    List<Arguments> cases = new ArrayList<>();
    samplers.forEach(
        (name, sampler) ->
            Stream.of("hashmap", "rocksdb")
                .forEach(backend -> cases.add(Arguments.of(name, backend, sampler))));
    Function<KeyedStream<Event, String>, SingleOutputStreamOperator<?>> fuller =
        keyed -> keyed.process(new FullerSampler<>().withSeed(7));
    Function<KeyedStream<Event, String>, SingleOutputStreamOperator<?>> systematic =
        keyed -> keyed.process(new SystematicSampler<>().withSeed(7));
    Function<KeyedStream<Event, String>, SingleOutputStreamOperator<?>> poisson =
        keyed -> keyed.process(new PoissonSampler<>().withSeed(7));
    cases.add(Arguments.of("fuller", "hashmap", fuller));
    cases.add(Arguments.of("systematic", "hashmap", systematic));
    cases.add(Arguments.of("poisson", "hashmap", poisson));
    return cases.stream();
  }

  @ParameterizedTest(name = "{0} on {1}")
  @MethodSource("samplersAndBackends")
  void rescalingTwiceGivesTheUnbrokenOutput(
      String name,
      String backend,
      Function<KeyedStream<Event, String>, SingleOutputStreamOperator<Object>> sampler)
      throws Exception {
    Function<DataStream<Event>, DataStream<Object>> pipeline =
        events -> sampler.apply(events.keyBy(Event::key)).uid("sampler");
    List<Object> unbroken =
        Job.over(EVENTS, Event.class).eventTime(Event::time, 0).parallelism(4).run(pipeline);
    List<Object> broken =
        Job.over(EVENTS, Event.class)
            .eventTime(Event::time, 50)
            .backend(backend)
            .runAcrossSavepoints(folder, pipeline, 1, 3, 2);
    assertThat(unbroken).hasSizeGreaterThan(50);
    assertThat(Event.byKey(broken, SavepointTest::keyOf))
        .isEqualTo(Event.byKey(unbroken, SavepointTest::keyOf));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void anotherSizeOrMethodIsRefusedWithTheReason(String backend) throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).backend(backend);
    Path savepoint =
        job.stopAt(
            100,
            null,
            folder,
            events -> events.keyBy(Event::key).process(new ChaoSampler<>(5)).uid("s"));
    assertThatThrownBy(
            () ->
                job.finish(
                    savepoint,
                    events -> events.keyBy(Event::key).process(new ChaoSampler<>(6)).uid("s")))
        .hasStackTraceContaining(
            "Cannot restore the state of 'chao reservoir of 5' into 'chao reservoir of 6'");
    assertThatThrownBy(
            () ->
                job.finish(
                    savepoint,
                    events -> events.keyBy(Event::key).process(new IdsSampler<>()).uid("s")))
        .hasStackTraceContaining("'chao reservoir of 5' into 'ids'");
  }

  @Test
  void anotherRateKeepsEachRecordsOwnProbability() throws Exception {
    int keys = 5_000;
    Job<Event> job = Job.over(Event.populations(keys, 0, 0, 0, 0), Event.class);
    Output<Sampled<Event>> output = new Output<>();
    Path savepoint =
        job.stopAt(
            2 * keys,
            null,
            folder,
            events ->
                output.collect(
                    events
                        .keyBy(Event::key)
                        .process(new PivotalSampler<>(e -> 0.2).withSeed(1))
                        .uid("s")));
    job.finish(
        savepoint,
        events ->
            output.collect(
                events
                    .keyBy(Event::key)
                    .process(new PivotalSampler<>(e -> 0.45).withSeed(1))
                    .uid("s")));
    List<Sampled<Event>> sample = output.drain();
    double[] expected = {0.2, 0.2, 0.45, 0.45};
    assertThat(sample).allMatch(s -> s.probability() == expected[s.value().index()]);
    DesignChecks.assertDesign(ExactDesigns.pivotal(expected), Event.masks(keys, sample));
  }

  private static String keyOf(Object result) {
    if (result instanceof Sample<?> sample) {
      return sample.isEmpty() ? "" : keyOf(sample.get(0));
    }
    return ((Event) ((Sampled<?>) result).value()).key();
  }
}
