package io.github.flinksampling.operators;

import static io.github.flinksampling.operators.BeforeShuffleTest.dealt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each design check has the false-alarm rate of {@link DesignChecks}. */
class PerKeyBeforeShuffleTest {
  private static final List<Event> EVENTS = Event.random(20_000, 50, 1);

  @TempDir Path folder;

  private static Function<DataStream<Event>, DataStream<Sampled<Event>>> ids(int keys) {
    return events ->
        new IdsSampler<>()
            .withSeed(7)
            .applyBeforeShuffle(dealt(events), Event::key, keys)
            .uid("sampler");
  }

  /** The greatest distance of a key's count from its sum of probabilities. */
  private static double worstError(List<Sampled<Event>> sample) {
    Map<String, Double> errors = new HashMap<>();
    EVENTS.forEach(event -> errors.merge(event.key(), event.size(), Double::sum));
    sample.forEach(kept -> errors.merge(kept.value().key(), -1.0, Double::sum));
    return errors.values().stream().mapToDouble(Math::abs).max().orElseThrow();
  }

  @Test
  void isChainedAndTakesAKeyOfAnyType() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment().setParallelism(4);
    DataStream<Long> source = env.fromSequence(1, 100).setParallelism(3);
    new IdsSampler<>(n -> 0.5).applyBeforeShuffle(source, n -> Tuple2.of(n % 2, n % 3));

    assertThat(env.getStreamGraph().getJobGraph().getVertices()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void interleavedKeysEachDrawTheExactDesign(String mode) throws Exception {
    double[] sizes = {0.3, 0.5, 0, 0.6, 0.2, 0.7};
    List<Sampled<Event>> sample =
        Job.over(Event.populations(10_000, sizes), Event.class)
            .mode(mode)
            .run(events -> new IdsSampler<>().withSeed(3).applyBeforeShuffle(events, Event::key));

    assertThat(sample).allMatch(s -> s.probability() == s.value().size());
    DesignChecks.assertDesign(ExactDesigns.pivotal(sizes), Event.masks(10_000, sample));
  }

  @Test
  void eachKeysCountIsWithinTheParallelismWhereOneSamplerForAllIsNot() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).parallelism(3);
    assertThat(worstError(job.run(ids(50)))).isLessThan(3);
    assertThat(Metrics.sum(job.lastId(), "keysForgotten")).isZero();
    assertThat(
            worstError(
                job.run(
                    events -> new IdsSampler<>().withSeed(7).applyBeforeShuffle(dealt(events)))))
        .isGreaterThan(9);
  }

  @Test
  void andStaysSoHoweverOftenTheJobIsRescaled() throws Exception {
    List<Sampled<Event>> sample =
        Job.over(EVENTS, Event.class)
            .runAcrossSavepoints(folder, ids(100), 3, 1, 3, 2, 3, 1, 2, 3, 1, 3, 1, 3);
    assertThat(worstError(sample)).isLessThan(3);
  }

  @Test
  void aJobThatShrinksParksNoMoreKeysThanItsLimit() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class);
    job.runAcrossSavepoints(folder, ids(60), 4, 1);
    assertThat(Metrics.sum(job.lastId(), "keysForgotten")).isEqualTo(3 * 50 - 60);
  }

  /** The larger table has more words than any other state of a subtask. */
  @ParameterizedTest
  @ValueSource(ints = {1_000, 50_000})
  void restoresAtTheSameParallelismChangeNothing(int keys) throws Exception {
    Job<Event> job = Job.over(Event.random(120_000, 80_000, 1), Event.class).parallelism(1);
    List<Sampled<Event>> unbroken = job.run(ids(keys));
    assertThat(job.runAcrossSavepoints(folder, ids(keys), 1, 1, 1)).isEqualTo(unbroken);
  }

  /** Each key is forgotten between its two records, which would otherwise exclude each other. */
  @Test
  void forgottenKeysAreCountedAndDrawAfresh() throws Exception {
    Job<Event> job = Job.over(Event.populations(10_000, 0.3, 0.6), Event.class);
    List<Sampled<Event>> sample =
        job.run(
            events -> new IdsSampler<>().withSeed(3).applyBeforeShuffle(events, Event::key, 100));

    DesignChecks.assertDesign(
        Map.of(0L, 0.7 * 0.4, 1L, 0.3 * 0.4, 2L, 0.7 * 0.6, 3L, 0.3 * 0.6),
        Event.masks(10_000, sample));
    assertThat(Metrics.sum(job.lastId(), "keysForgotten")).isEqualTo(20_000 - 200);
  }

  /** Each key comes twice, and is forgotten in between. */
  @Tag("slow")
  @Test
  void tenMillionKeysLeaveTheCountUnbiased() throws Exception {
    int keys = 10_000_000;
    Job<Integer> job = Job.over(List.of(0, 1), Integer.class).parallelism(1);
    job.run(
        passes ->
            new IdsSampler<>(key -> 0.01)
                .withSeed(5)
                .applyBeforeShuffle(
                    passes.flatMap(
                        (Integer pass, Collector<Integer> out) ->
                            IntStream.range(0, keys).forEach(out::collect),
                        Types.INT),
                    key -> key)
                .filter(kept -> false));

    long selected = (long) Metrics.sum(job.lastId(), "recordsSelected");
    System.out.printf("MEASURED 10 million keys: %d selected, 200000 expected%n", selected);
    DesignChecks.assertFrequencies(new double[] {0.01}, new long[] {selected}, 2 * keys);
    assertThat(Metrics.sum(job.lastId(), "keysForgotten")).isEqualTo(2 * keys - 200_000);
  }

  @Test
  void stagesMultiplyAndNullIsAKey() throws Exception {
    List<Sampled<Event>> sample =
        Job.over(
                Event.populations(3, DoubleStream.generate(() -> 0.25).limit(400).toArray()),
                Event.class)
            .run(
                events ->
                    new IdsSampler<>(event -> 0.5)
                        .withSeed(7)
                        .resampleBeforeShuffle(
                            new IdsSampler<>().withSeed(7).applyBeforeShuffle(events, Event::key),
                            kept -> kept.value().key().equals("key0") ? null : kept.value().key()));

    assertThat(sample).allMatch(s -> s.weight() == 8);
    assertThat(Event.byKey(sample, s -> s.value().key()).values())
        .hasSize(3)
        .allSatisfy(ofKey -> assertThat(ofKey).hasSize(50));
  }

  @Test
  void aBadLimitAndTheStateOfOneSamplerForAllAreRefused() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class);
    assertThatThrownBy(() -> job.run(ids(0))).hasMessageContaining("keys to remember");

    Path savepoint =
        job.stopAt(
            100,
            null,
            folder,
            events -> new IdsSampler<>().applyBeforeShuffle(dealt(events)).uid("sampler"));
    assertThatThrownBy(() -> job.finish(savepoint, ids(10)::apply))
        .hasStackTraceContaining("Cannot restore the state of 'ids' into 'ids for each key'");
  }
}
