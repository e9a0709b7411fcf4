package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.estimate.Answers;
import io.github.flinksampling.estimate.Questions;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.types.Row;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConsistentSamplerTest {
  private static final Duration ALL = Duration.ofMinutes(1);
  private static final TypeInformation<Sampled<Event>> SAMPLED =
      SamplingTypes.sampled(TypeInformation.of(Event.class));
  private static final List<Event> EVENTS =
      IntStream.range(0, 1200).mapToObj(k -> new Event("user" + k % 400, k, k, 1)).toList();

  @TempDir Path folder;

  private static ConsistentSampler<Event> users(double rate) {
    return ConsistentSampler.keepWhole(Event::key, rate);
  }

  private static Job<Event> job() {
    return Job.over(EVENTS, Event.class).eventTime(Event::time, 0);
  }

  private static List<Sampled<Event>> expected(String salt, double rate) {
    return EVENTS.stream()
        .flatMap(event -> new WholeKeys(salt).sample(event, event.key(), rate).stream())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"1, STREAMING", "3, STREAMING", "4, BATCH"})
  void keepsCoresKeysWholeAtAnyParallelismAndOrder(int parallelism, String mode) throws Exception {
    List<Event> shuffled = new ArrayList<>(EVENTS);
    Collections.shuffle(shuffled, new Random(parallelism));
    List<Sampled<Event>> kept =
        Job.over(shuffled, Event.class)
            .parallelism(parallelism)
            .mode(mode)
            .run(events -> users(0.1).withSalt("a").applyTo(events.rebalance()).rebalance());
    assertThat(kept).containsExactlyInAnyOrderElementsOf(expected("a", 0.1));
    assertThat(kept).hasSize(3 * (int) kept.stream().map(s -> s.value().key()).distinct().count());
  }

  @Test
  void isChainedToItsInput() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment().setParallelism(4);
    users(0.1).applyTo(env.fromData(EVENTS));
    assertThat(env.getStreamGraph().getJobGraph().getNumberOfVertices()).isOne();
  }

  @Test
  void aSecondStageGivesTheSmallerProbabilityOrTheProduct() throws Exception {
    assertThat(job().run(events -> users(0.1).resample(users(0.2).applyTo(events))))
        .containsExactlyInAnyOrderElementsOf(expected("", 0.1));
    assertThat(job().run(events -> users(0.2).resample(users(0.1).applyTo(events))))
        .containsExactlyInAnyOrderElementsOf(expected("", 0.1));
    assertThat(job().run(events -> users(0.5).withSalt("b").resample(users(0.5).applyTo(events))))
        .extracting(Sampled::probability)
        .containsOnly(0.25);
  }

  private interface Stage
      extends Function<DataStream<Sampled<Event>>, DataStream<Sampled<Event>>> {}

  private static KeyedStream<Sampled<Event>, Integer> keyed(DataStream<Sampled<Event>> sample) {
    return sample.keyBy(s -> s.value().index() % 2);
  }

  private static DataStream<Sampled<Event>> flat(DataStream<Sample<Event>> samples) {
    return samples.flatMap((sample, out) -> sample.forEach(out::collect), SAMPLED);
  }

  private static <K> DataStream<Sampled<Event>> ofWindows(DataStream<WindowSample<K, Event>> in) {
    return in.flatMap((window, out) -> window.sample().forEach(out::collect), SAMPLED);
  }

  static Stream<Named<Stage>> laterStages() {
    SlidingWindowSampler<Event> windows = SlidingWindowSampler.<Event>chao(20).over(ALL, ALL);
    Coordinates<Event> place = Coordinates.<Event>of("x", Event::index).and("y", Event::time);
    return Stream.of(
        Named.of(
            "mapValues", s -> SampledStreams.mapValues(s, e -> e, TypeInformation.of(Event.class))),
        Named.of("IDS", s -> new IdsSampler<>((Event e) -> 0.5).resample(keyed(s)).uid("u")),
        Named.of(
            "chained", s -> new IdsSampler<>((Event e) -> 0.5).resampleBeforeShuffle(s).uid("u")),
        Named.of("budget", s -> new BudgetSampler<>(50, ALL).resample(keyed(s)).uid("u")),
        Named.of(
            "pivotal", s -> new PivotalSampler<>((Event e) -> 0.3).resample(keyed(s)).uid("u")),
        Named.of("Chao", s -> flat(new ChaoSampler<>(20).resample(keyed(s)).uid("u"))),
        Named.of("windows", s -> ofWindows(windows.resample(keyed(s)).uid("u"))),
        Named.of("two levels", s -> ofWindows(windows.resampleAll(s).uid("u"))),
        Named.of(
            "spatial",
            s ->
                flat(
                    SpatialSampler.of(SpatialDesign.PTM, place, e -> 0.3)
                        .resample(keyed(s), TumblingEventTimeWindows.of(ALL))
                        .uid("u"))));
  }

  @ParameterizedTest
  @MethodSource("laterStages")
  void everyLaterStageKeepsTheUnitAcrossASavepoint(Stage stage) throws Exception {
    List<Sampled<Event>> kept =
        job()
            .backend("rocksdb")
            .runAcrossSavepoints(folder, events -> stage.apply(users(0.5).applyTo(events)), 1, 2);
    assertThat(kept).hasSizeGreaterThanOrEqualTo(20);
    for (Sampled<Event> record : kept) {
      assertThat(record.unit())
          .isEqualTo(new WholeKeys().sample(0, record.value().key(), 0.5).orElseThrow().unit());
    }
  }

  @Test
  void theUnitSurvivesKryo() throws Exception {
    assertThat(
            Job.over(List.of("a", "b", "c", "d"), String.class)
                .set("pipeline.generic-types", true)
                .run(
                    users ->
                        ConsistentSampler.<String>keepWhole(user -> user, 1)
                            .applyTo(users)
                            .map(s -> (Object) s, Types.GENERIC(Object.class))
                            .rebalance()))
        .hasSize(4)
        .contains(new WholeKeys().sample("a", "a", 1).orElseThrow());
  }

  @Test
  void aJoinOfTwoSamplesIsEstimatedByKey() throws Exception {
    List<Answers<String>> answers =
        job()
            .run(
                events -> {
                  DataStream<Sampled<Integer>> pairs =
                      users(0.1)
                          .applyTo(events)
                          .join(users(0.2).applyTo(events))
                          .where(left -> left.value().key())
                          .equalTo(right -> right.value().key())
                          .window(TumblingEventTimeWindows.of(ALL))
                          .apply(
                              (left, right) -> WholeKeys.join(left, right, 1),
                              SamplingTypes.sampled(Types.INT));
                  return Questions.of("pairs", Estimator.count())
                      .and("users", Estimator.distinctKeys())
                      .applyTo(pairs.windowAll(TumblingEventTimeWindows.of(ALL)));
                });
    int users = expected("", 0.1).size() / 3;
    assertThat(answers.get(0).get("users").value()).isEqualTo(10.0 * users);
    assertThat(answers.get(0).get("pairs").value()).isEqualTo(90.0 * users);
    assertThat(answers.get(0).get("pairs").standardError())
        .isCloseTo(90 * Math.sqrt(0.9 * users), within(1e-9));
  }

  @Test
  void storedRowsComeBackWithTheirUnits() throws Exception {
    assertThat(
            job()
                .run(
                    events ->
                        SampledStreams.fromRows(
                            SampledStreams.toStoredRows(
                                SampledStreams.mapValues(users(0.1).applyTo(events), Event::index)),
                            row -> EVENTS.get(row.<Integer>getFieldAs(0)))))
        .containsExactlyInAnyOrderElementsOf(expected("", 0.1));
    assertThatThrownBy(
            () ->
                job()
                    .run(
                        events ->
                            SampledStreams.fromRows(
                                events.map(
                                    e -> Row.of(0.5),
                                    Types.ROW_NAMED(new String[] {"p"}, Types.DOUBLE)),
                                Row::getArity)))
        .hasStackTraceContaining("needs a number in inclusion_probability");
  }

  @Test
  void aBadKeyOrProbabilityFailsTheJobOrIsSetAside() throws Exception {
    ConsistentSampler<Event> sampler =
        ConsistentSampler.keepWhole(
            e -> e.index() == 3 ? null : e.key(), e -> e.index() == 5 ? 2 : 1);
    assertThatThrownBy(() -> job().run(sampler::applyTo))
        .hasStackTraceContaining("but was null. To set such records aside");
    OutputTag<Event> bad = new OutputTag<>("bad", TypeInformation.of(Event.class));
    assertThat(
            job()
                .run(
                    events -> sampler.withInvalidRecordsTo(bad).applyTo(events).getSideOutput(bad)))
        .containsExactlyInAnyOrder(EVENTS.get(3), EVENTS.get(5));
    assertThatThrownBy(() -> users(10)).hasMessageContaining("but was 10");
  }
}
