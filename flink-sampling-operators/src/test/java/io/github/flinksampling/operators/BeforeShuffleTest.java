package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BeforeShuffleTest {
  private static final List<Event> EVENTS = Event.random(3_000, 12, 1);

  @TempDir Path folder;

  /** Record i goes to subtask i modulo the parallelism. */
  static DataStream<Event> dealt(DataStream<Event> events) {
    return events
        .partitionCustom((Integer index, int subtasks) -> index % subtasks, Event::index)
        .map(event -> event);
  }

  private static List<Event> numbered(int count, double size) {
    return IntStream.range(0, count).mapToObj(i -> new Event("", i, i, size)).toList();
  }

  private static DataStream<Sampled<Event>> seededIds(DataStream<Event> events) {
    return new IdsSampler<>().withSeed(7).applyBeforeShuffle(dealt(events)).uid("sampler");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4})
  void isChainedToTheSourceAtAnyParallelism(int sourceParallelism) {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment().setParallelism(4);
    DataStream<Long> source = env.fromSequence(1, 100).setParallelism(sourceParallelism);
    new IdsSampler<>(n -> 0.5).applyBeforeShuffle(source);
    new BudgetSampler<>(10, Duration.ofSeconds(1)).applyBeforeShuffle(source);
    assertThat(env.getStreamGraph().getJobGraph().getVertices())
        .singleElement()
        .satisfies(vertex -> assertThat(vertex.getName()).contains("IdsSampler", "BudgetSampler"));
  }

  /** Each block sums to 2, so the blocks are independent draws of one design. */
  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void drawsTheExactDesign(String mode) throws Exception {
    double[] sizes = {0.3, 0.5, 0, 0.6, 0.2, 0.4};
    int blocks = 10_000;
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < blocks * sizes.length; i++) {
      events.add(new Event("key" + i / sizes.length, i % sizes.length, i, sizes[i % sizes.length]));
    }
    List<Sampled<Event>> sample =
        Job.over(events, Event.class)
            .mode(mode)
            .run(stream -> new IdsSampler<>().withSeed(3).applyBeforeShuffle(stream));
    assertThat(sample).allMatch(s -> s.probability() == s.value().size());
    DesignChecks.assertDesign(ExactDesigns.pivotal(sizes), Event.masks(blocks, sample));
  }

  @Test
  void restoresAtTheSameParallelismChangeNothing() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).parallelism(3);
    List<Sampled<Event>> unbroken = job.run(BeforeShuffleTest::seededIds);
    Output<Sampled<Event>> output = new Output<>();
    Consumer<DataStream<Event>> pipeline = events -> output.collect(seededIds(events));
    // At the first savepoint, some subtasks have not seen a record yet.
    Path first = job.stopAt(1, null, folder, pipeline);
    job.finish(job.stopAt(1500, first, folder, pipeline), pipeline);
    assertThat(unbroken).hasSizeGreaterThan(400);
    assertThat(output.drain()).containsExactlyInAnyOrderElementsOf(unbroken);
  }

  /**
   * With probability 1/2 each pair of records shows one draw. Two subtasks that shared draws would
   * show the same run of 48; among these 5,000 runs chance repeats one with probability below 1e-7.
   */
  @Test
  void noTwoSubtasksShareDrawsAcrossRepeatedRescaling() throws Exception {
    int[] parallelisms = {2, 4, 1, 4, 4, 3, 2, 4};
    int part = 1440;
    BitSet selected = new BitSet();
    Job.over(numbered(part * parallelisms.length, 0.5), Event.class)
        .runAcrossSavepoints(folder, BeforeShuffleTest::seededIds, parallelisms)
        .forEach(s -> selected.set(s.value().index()));
    List<Long> runs = new ArrayList<>();
    for (int life = 0; life < parallelisms.length; life++) {
      int subtasks = parallelisms[life];
      for (int subtask = 0; subtask < subtasks; subtask++) {
        long run = 0;
        for (int pair = 0; pair < part / subtasks / 2; pair++) {
          run = run << 1 | (selected.get(life * part + 2 * pair * subtasks + subtask) ? 1 : 0);
          if (pair >= 47) {
            runs.add(run << 16);
          }
        }
      }
    }
    assertThat(runs).hasSizeGreaterThan(4_000).doesNotHaveDuplicates();
  }

  /** Three samplers each end a window; had two been dropped on the way, that would be chance. */
  @Test
  void rescalingLosesNoSamplersPosition() throws Exception {
    // The probability is 0 while the job is narrow, and otherwise 1/2 for one record per subtask.
    List<Event> events =
        IntStream.range(0, 3 * 11)
            .mapToObj(i -> new Event("", i, i, i / 3 % 2 == 0 ? 0.5 : 0))
            .toList();
    List<Sampled<Event>> sample =
        Job.over(events, Event.class)
            .runAcrossSavepoints(
                folder, BeforeShuffleTest::seededIds, 3, 1, 3, 2, 3, 1, 3, 2, 3, 1, 3);
    assertThat(sample.stream().collect(Collectors.groupingBy(s -> s.value().index() / 12)).values())
        .hasSize(3)
        .allSatisfy(ofTwoWideRuns -> assertThat(ofTwoWideRuns).hasSize(3));
  }

  /** Independent samplers select a record together 2,000 times in 8,000, give or take 32. */
  @Test
  void twoSamplersWithOneSeedAreIndependent() throws Exception {
    ImmediateFunction<Object, Object> sampler = new IdsSampler<>().withSeed(7);
    List<Sampled<Event>> both =
        Job.over(numbered(8_000, 0.5), Event.class)
            .run(s -> sampler.applyBeforeShuffle(s).union(sampler.applyBeforeShuffle(s)));
    long together = both.size() - both.stream().distinct().count();
    DesignChecks.assertFrequencies(new double[] {0.5}, new long[] {together}, 4_000);
  }

  @Test
  void stagesMultiply() throws Exception {
    List<Sampled<Event>> sample =
        Job.over(numbered(2_000, 0.1), Event.class)
            .run(
                events ->
                    new IdsSampler<>(event -> 0.5)
                        .withSeed(7)
                        .resampleBeforeShuffle(
                            new IdsSampler<>().withSeed(7).applyBeforeShuffle(events)));
    assertThat(sample).allMatch(s -> s.weight() == 20);
    assertThat(sample.size()).isCloseTo(100, within(1));
  }

  @Test
  void badProbabilitiesFailTheJobOrGoAside() throws Exception {
    List<Event> bad = List.of(new Event("", 0, 0, Double.NaN), new Event("", 1, 0, 1.5));
    List<Event> mixed = new ArrayList<>(EVENTS);
    mixed.addAll(100, bad);
    assertThatThrownBy(() -> Job.over(mixed, Event.class).run(BeforeShuffleTest::seededIds))
        .hasStackTraceContaining("must be between 0 and 1")
        .hasStackTraceContaining("withInvalidRecordsTo");
    OutputTag<Event> tag = new OutputTag<>("bad") {};
    Output<Event> aside = new Output<>();
    List<Sampled<Event>> sample =
        Job.over(mixed, Event.class)
            .run(
                events -> {
                  var sampled =
                      new IdsSampler<>()
                          .withSeed(7)
                          .withInvalidRecordsTo(tag)
                          .applyBeforeShuffle(events);
                  aside.collect(sampled.getSideOutput(tag));
                  return sampled;
                });
    assertThat(aside.drain()).isEqualTo(bad);
    assertThat(sample)
        .isEqualTo(
            Job.over(EVENTS, Event.class)
                .run(events -> new IdsSampler<>().withSeed(7).applyBeforeShuffle(events)));
  }

  @Test
  void anotherMethodIsRefusedWithTheReason() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class);
    Path savepoint = job.stopAt(100, null, folder, BeforeShuffleTest::seededIds);
    assertThatThrownBy(
            () ->
                job.finish(
                    savepoint,
                    events -> new PoissonSampler<>().applyBeforeShuffle(events).uid("sampler")))
        .hasStackTraceContaining("Cannot restore the state of 'ids' into 'poisson'");
  }
}
