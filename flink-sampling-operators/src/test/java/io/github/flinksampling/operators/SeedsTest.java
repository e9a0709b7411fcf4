package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.internal.engine.ImmediateEngine;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.util.MockStreamingRuntimeContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Draws that must be independent. The false-alarm rate of each check is that of DesignChecks. */
class SeedsTest {
  private static final int RUNS = 4_000;

  /** Two coins of one half that are independent agree half the time. */
  private static void assertIndependent(Set<Integer> first, Set<Integer> second) {
    long agreements =
        IntStream.range(0, RUNS).filter(i -> first.contains(i) == second.contains(i)).count();
    DesignChecks.assertFrequencies(
        new double[] {0.5, 0.5}, new long[] {first.size(), agreements}, RUNS);
  }

  private static List<Event> halves(String... keys) {
    return IntStream.range(0, RUNS)
        .boxed()
        .flatMap(i -> Stream.of(keys).map(key -> new Event(key, i, i, 0.5)))
        .toList();
  }

  private static Set<Integer> indices(List<Sampled<Event>> sample, String key) {
    return sample.stream()
        .map(Sampled::value)
        .filter(e -> e.key().equals(key))
        .map(Event::index)
        .collect(Collectors.toSet());
  }

  @Test
  void keysWithOneHashCode() throws Exception {
    var sample =
        Job.over(halves("Aa", "BB"), Event.class)
            .run(events -> events.keyBy(Event::key).process(new PoissonSampler<>().withSeed(1)));
    assertIndependent(indices(sample, "Aa"), indices(sample, "BB"));
    assertThatThrownBy(() -> assertIndependent(indices(sample, "Aa"), indices(sample, "Aa")))
        .hasMessageContaining("tail probability");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoSamplersWithOneSeed(boolean oneObject) throws Exception {
    ImmediateFunction<String, Event> sampler = new PoissonSampler<>().withSeed(1);
    ImmediateFunction<String, Event> twin =
        oneObject ? sampler : new PoissonSampler<>().withSeed(1);
    Output<Sampled<Event>> other = new Output<>();
    var sample =
        Job.over(halves("a"), Event.class)
            .run(
                events -> {
                  other.collect(events.keyBy(Event::key).process(twin));
                  return events.keyBy(Event::key).process(sampler);
                });
    assertIndependent(indices(sample, "a"), indices(other.drain(), "a"));
  }

  @Test
  void oneObjectWithADeclaredTypeInTwoOperators() throws Exception {
    ImmediateFunction<String, Event> sampler = new PoissonSampler<>().withSeed(1);
    var type = SamplingTypes.sampled(TypeInformation.of(Event.class));
    Output<Sampled<Event>> other = new Output<>();
    var sample =
        Job.over(halves("a"), Event.class)
            .run(
                events -> {
                  other.collect(events.keyBy(Event::key).process(sampler, type));
                  return events.keyBy(Event::key).process(sampler, type);
                });
    assertIndependent(indices(sample, "a"), indices(other.drain(), "a"));
  }

  @Test
  void oneObjectGivesOneSampleInJobAfterJobAndAfterAPrintedPlan() throws Exception {
    ImmediateFunction<String, Event> sampler = new PoissonSampler<>().withSeed(1);
    Job<Event> job = Job.over(halves("a"), Event.class);
    var first = job.parallelism(1).run(events -> events.keyBy(Event::key).process(sampler));
    var second =
        job.parallelism(2)
            .run(
                events -> {
                  var sample = events.keyBy(Event::key).process(sampler);
                  assertThat(events.getExecutionEnvironment().getExecutionPlan()).isNotEmpty();
                  return sample;
                });
    assertThat(second).isEqualTo(first);
    assertThat(
            job.run(
                events ->
                    new PoissonSampler<String, Event>()
                        .withSeed(1)
                        .applyTo(events.keyBy(Event::key))))
        .isEqualTo(first);
  }

  @Test
  void oneObjectInTwoOperatorsWithUidsGivesOneSampleAtAnyParallelism() throws Exception {
    ImmediateFunction<String, Event> sampler = new PoissonSampler<>().withSeed(1);
    Function<DataStream<Event>, DataStream<Sampled<Event>>> pipeline =
        events ->
            events
                .keyBy(Event::key)
                .process(sampler)
                .uid("a")
                .union(events.keyBy(Event::key).process(sampler).uid("b"));
    Job<Event> job = Job.over(halves("a").subList(0, 200), Event.class);
    assertThat(job.parallelism(1).run(pipeline))
        .containsExactlyInAnyOrderElementsOf(job.parallelism(2).run(pipeline));
  }

  @Test
  void theLivesOfAKey() throws Exception {
    try (var harness =
        Harnesses.opened(
            keyed ->
                keyed.process(new IdsSampler<>().withSeed(1).withExpiry(Duration.ofMillis(1))))) {
      for (Event event : halves("a")) {
        harness.processElement(event, 0);
        harness.setProcessingTime(event.index() + 1);
      }
      Set<Integer> selected = indices(harness.extractOutputValues(), "a");
      assertIndependent(
          selected, selected.stream().map(i -> (i + 1) % RUNS).collect(Collectors.toSet()));
    }
  }

  @Test
  void withoutASeedEvenKeysThatLookAlikeGetSeedsOfTheirOwn() {
    var runtime =
        new SamplerRuntime<>(SamplerInput.firstStage(Types.LONG), new SamplerOptions<Long>())
            .serving(new ImmediateEngine<Long>(ImmediateMethod.IDS, n -> 0.5));
    runtime.start(new MockStreamingRuntimeContext(1, 0), false);
    assertThat(KeyFingerprint.of(1L)).isEqualTo(KeyFingerprint.of(1));
    assertThat(runtime.seeds.ofKey(1L, 1)).isNotEqualTo(runtime.seeds.ofKey(1, 1));
  }

  @Test
  void runsWithoutASeedDiffer() throws Exception {
    Function<DataStream<Event>, DataStream<Sampled<Event>>> pipeline =
        events -> events.keyBy(Event::key).process(new IdsSampler<>());
    Job<Event> job = Job.over(halves("a"), Event.class);
    assertThat(job.run(pipeline)).isNotEqualTo(job.run(pipeline));
  }

  @Test
  void aTenthAndThenAHalfWithOneSeedKeepATwentieth() throws Exception {
    int keys = 20_000;
    var sample =
        Job.over(Event.populations(keys, 0.1), Event.class)
            .run(
                events -> {
                  DataStream<Sampled<Event>> tenth =
                      events.keyBy(Event::key).process(new IdsSampler<>().withSeed(1));
                  return new IdsSampler<>((Event e) -> 0.5)
                      .withSeed(1)
                      .resample(tenth.keyBy(s -> s.value().key()));
                });
    assertThat(sample).allMatch(s -> s.weight() == 20);
    DesignChecks.assertFrequencies(new double[] {0.05}, new long[] {sample.size()}, keys);
  }
}
