package io.github.flinksampling.window;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class WindowSavepointTest {
  private static final List<Event> EVENTS = Event.random(3_001, 8, 4);
  private static final SlidingWindowSampler<Event> PIVOTAL =
      SlidingWindowSampler.pivotal(3, Event::size).withSeed(7);

  @TempDir Path folder;

  static Stream<Arguments> samplersAndBackends() {
    return Stream.of(
            PIVOTAL.over(ofMillis(7_000), ofMillis(3_000), ofMillis(333)),
            SlidingWindowSampler.chao(3, Event::size)
                .withSeed(7)
                .over(ofMillis(4_400), ofMillis(1_100)),
            SlidingWindowSampler.balanced(3, BalancingVariables.of("size", Event::size))
                .withSeed(7)
                .over(ofMillis(4_400), ofMillis(2_200)),
            PIVOTAL.overCount(60, 20))
        .flatMap(
            sampler ->
                Stream.of(Arguments.of(sampler, "hashmap"), Arguments.of(sampler, "rocksdb")));
  }

  @ParameterizedTest
  @MethodSource("samplersAndBackends")
  void rescalingInMidWindowGivesTheUnbrokenOutput(
      SlidingWindowSampler<Event> sampler, String backend) throws Exception {
    Function<DataStream<Event>, DataStream<WindowSample<String, Event>>> pipeline =
        events -> sampler.applyTo(events.keyBy(Event::key)).uid("windows");
    var unbroken = job().parallelism(4).run(pipeline);
    var broken = job().backend(backend).runAcrossSavepoints(folder, pipeline, 1, 3, 2);
    assertThat(unbroken).hasSizeGreaterThan(50);
    assertThat(Event.byKey(broken, WindowSample::key))
        .isEqualTo(Event.byKey(unbroken, WindowSample::key));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void twoLevelsLoseAndRepeatNothingWhenRescaled(String backend) throws Exception {
    var sampler =
        SlidingWindowSampler.pivotal(4, Event::size).over(ofMillis(7_000), ofMillis(3_500));
    var windows =
        job()
            .backend(backend)
            .runAcrossSavepoints(
                folder,
                events -> sampler.applyToAll(events.rebalance()).uid("windows"),
                3,
                1,
                4,
                2);
    assertThat(windows).extracting(WindowSample::start).doesNotHaveDuplicates().hasSize(10);
    for (WindowSample<String, Event> window : windows) {
      List<Event> all =
          EVENTS.stream()
              .filter(e -> window.start() <= e.time() && e.time() < window.end())
              .toList();
      double[] expected =
          ExactDesigns.inclusion(4, all.stream().mapToDouble(Event::size).toArray());
      assertThat(window.sample().count()).isEqualTo(all.size());
      assertThat(window.sample()).hasSize(4).doesNotHaveDuplicates();
      window
          .sample()
          .forEach(
              s ->
                  assertThat(s.probability())
                      .isCloseTo(expected[all.indexOf(s.value())], within(1e-12)));
    }
  }

  @Test
  void otherWindowsAreRefusedWithTheReason() throws Exception {
    Path savepoint = job().stopAt(100, null, folder, windowsOf(2_000));
    assertThatThrownBy(() -> job().finish(savepoint, windowsOf(4_000)))
        .hasStackTraceContaining("over event time, size 2000, slide 1000, offset 0' into");
  }

  private static Consumer<DataStream<Event>> windowsOf(long size) {
    return events ->
        PIVOTAL
            .over(ofMillis(size), ofMillis(1_000))
            .applyTo(events.keyBy(Event::key))
            .uid("windows");
  }

  private static Job<Event> job() {
    return Job.over(EVENTS, Event.class).eventTime(Event::time, 20);
  }
}
