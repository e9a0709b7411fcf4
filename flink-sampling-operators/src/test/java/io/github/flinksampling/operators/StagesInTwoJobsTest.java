package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.junit.jupiter.api.Test;

/**
 * Jobs that sample one another's output with one seed. Each key has a certain record, which makes
 * the stages look alike, and then one that is not. The false-alarm rate is that of DesignChecks.
 */
class StagesInTwoJobsTest {
  private static final int KEYS = 3_000;
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final TypeInformation<Sampled<Event>> TYPE =
      SamplingTypes.sampled(TypeInformation.of(Event.class));

  private static List<Sampled<Event>> nextJob(
      List<Sampled<Event>> sample,
      Function<KeyedStream<Sampled<Event>, String>, DataStream<Sampled<Event>>> stage)
      throws Exception {
    return Job.over(sample, TYPE)
        .eventTime(s -> 0, 0)
        .parallelism(1)
        .run(in -> stage.apply(in.keyBy(s -> s.value().key())));
  }

  private static <R> List<R> firstJob(
      List<Event> events, Function<KeyedStream<Event, String>, DataStream<R>> stage)
      throws Exception {
    return Job.over(events, Event.class)
        .eventTime(e -> 0, 0)
        .parallelism(1)
        .run(in -> stage.apply(in.keyBy(Event::key)));
  }

  private static void assertKeeps(double probability, int unit, List<Sampled<Event>> sample) {
    List<Sampled<Event>> kept = sample.stream().filter(s -> s.value().index() == unit).toList();
    assertThat(kept).allMatch(s -> Math.abs(s.probability() - probability) < 1e-9);
    DesignChecks.assertFrequencies(new double[] {probability}, new long[] {kept.size()}, KEYS);
  }

  private static void assertThreeStages(
      Function<KeyedStream<Event, String>, DataStream<Sampled<Event>>> first,
      Function<KeyedStream<Sampled<Event>, String>, DataStream<Sampled<Event>>> later)
      throws Exception {
    List<Sampled<Event>> second = nextJob(firstJob(Event.populations(KEYS, 1, 0.2), first), later);
    List<Sampled<Event>> third = nextJob(second, later);
    assertKeeps(0.04, 1, second);
    assertKeeps(0.008, 1, third);
    assertKeeps(1, 0, third);
  }

  @Test
  void immediate() throws Exception {
    ImmediateFunction<String, Event> sampler = new IdsSampler<>().withSeed(7);
    assertThreeStages(sampler::applyTo, sampler::resample);
  }

  @Test
  void deferred() throws Exception {
    DeferredFunction<String, Event> sampler = new PivotalSampler<>().withSeed(7);
    assertThreeStages(sampler::applyTo, sampler::resample);
  }

  @Test
  void spatial() throws Exception {
    var sampler =
        SpatialSampler.<Event>of(SpatialDesign.GRTS, Coordinates.of("x", Event::index), Event::size)
            .withSeed(7);
    var windows = TumblingEventTimeWindows.of(SECOND);
    assertThreeStages(
        keyed -> flat(sampler.applyTo(keyed, windows)),
        keyed -> flat(sampler.resample(keyed, windows)));
  }

  /** One sampler sees all records, so the stages would skip the same stretches. */
  @Test
  void beforeTheShuffle() throws Exception {
    ImmediateFunction<String, Event> sampler = new PoissonSampler<>().withSeed(7);
    List<Sampled<Event>> certain =
        Event.populations(KEYS, 0.5).stream().map(e -> Sampled.of(e, 1)).toList();
    Set<Sampled<Event>> first =
        Set.copyOf(firstJob(Event.populations(KEYS, 0.5), sampler::applyBeforeShuffle));
    long both =
        nextJob(certain, sampler::resampleBeforeShuffle).stream().filter(first::contains).count();
    DesignChecks.assertFrequencies(new double[] {0.25}, new long[] {both}, KEYS);
  }

  /** A budget's first records are certain. The second job must not repeat the first one's draws. */
  @Test
  void budgetsAndReservoirsAndWindows() throws Exception {
    BudgetSampler<String, Event> budget = new BudgetSampler<>(1, SECOND).withSeed(7);
    ReservoirFunction<String, Event> chao = new ChaoSampler<>(1).withSeed(7);
    var windows = SlidingWindowSampler.<Event>chao(1).over(SECOND, SECOND).withSeed(7);
    assertIndependent(budget::applyTo, budget::resample);
    assertIndependent(keyed -> flat(chao.applyTo(keyed)), keyed -> flat(chao.resample(keyed)));
    assertIndependent(
        keyed -> ofWindows(windows.applyTo(keyed)), keyed -> ofWindows(windows.resample(keyed)));
    assertIndependent(
        keyed -> ofWindows(windows.applyBeforeShuffle(keyed.map(e -> e), Event::key)),
        keyed ->
            ofWindows(
                windows.resampleBeforeShuffle(keyed.map(s -> s, TYPE), s -> s.value().key())));
  }

  /** Both jobs see the same two records of each key, and draw for the second. */
  private static void assertIndependent(
      Function<KeyedStream<Event, String>, DataStream<Sampled<Event>>> first,
      Function<KeyedStream<Sampled<Event>, String>, DataStream<Sampled<Event>>> later)
      throws Exception {
    List<Event> events = Event.populations(KEYS, 1, 1);
    Set<Sampled<Event>> once = Set.copyOf(firstJob(events, first));
    List<Sampled<Event>> twice =
        nextJob(events.stream().map(e -> Sampled.of(e, 1)).toList(), later).stream()
            .filter(s -> s.value().index() == 1)
            .toList();
    double probability = twice.get(0).probability();
    assertThat(probability).isLessThan(1);
    DesignChecks.assertFrequencies(
        new double[] {probability, probability * probability},
        new long[] {twice.size(), twice.stream().filter(once::contains).count()},
        KEYS);
  }

  private static DataStream<Sampled<Event>> flat(DataStream<Sample<Event>> samples) {
    return samples.flatMap((sample, out) -> sample.forEach(out::collect), TYPE);
  }

  private static DataStream<Sampled<Event>> ofWindows(
      DataStream<WindowSample<String, Event>> windows) {
    return windows.flatMap((window, out) -> window.sample().forEach(out::collect), TYPE);
  }
}
