package io.github.flinksampling.window;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Frequencies through a job. The false-alarm rate of each check is that of DesignChecks. */
@Tag("slow")
class WindowDesignTest {
  private static final int DRAWS = 10_000;
  private static final double[] WEIGHTS = {1, 2, 50, 3, 0, 1, 0.5, 4, 2, 6, 1, 1};

  static Stream<SlidingWindowSampler<Event>> samplers() {
    return Stream.of(
        SlidingWindowSampler.pivotal(4, Event::size),
        SlidingWindowSampler.chao(4, Event::size),
        SlidingWindowSampler.balanced(
            4, Event::size, BalancingVariables.of("index", Event::index)));
  }

  @ParameterizedTest
  @MethodSource("samplers")
  void keysDrawIndependentlyWithExactProbabilities(SlidingWindowSampler<Event> sampler)
      throws Exception {
    List<WindowSample<String, Event>> windows =
        Job.over(Event.populations(DRAWS, WEIGHTS), Event.class)
            .eventTime(Event::time, 0)
            .run(
                events ->
                    sampler
                        .over(ofMillis(12), ofMillis(6))
                        .withSeed(1)
                        .applyTo(events.keyBy(Event::key)));
    assertFourOfTwelve(windows.stream().filter(window -> window.start() == 0).toList());
  }

  @ParameterizedTest
  @MethodSource("samplers")
  void aWholeSkewedStreamGivesFourRecordsAtAnyParallelism(SlidingWindowSampler<Event> sampler)
      throws Exception {
    List<Event> input = new ArrayList<>();
    for (int time = 0; time < DRAWS * WEIGHTS.length; time++) {
      input.add(new Event("", time % WEIGHTS.length, time, WEIGHTS[time % WEIGHTS.length]));
    }
    for (int parallelism : new int[] {1, 3}) {
      List<WindowSample<String, Event>> windows =
          Job.over(input, Event.class)
              .parallelism(parallelism)
              .eventTime(Event::time, 0)
              .run(
                  events ->
                      sampler
                          .over(ofMillis(12), ofMillis(12))
                          .withSeed(2)
                          .applyToAll(
                              events.partitionCustom(
                                  (index, subtasks) ->
                                      (index < 9 ? 0 : index < 11 ? 1 : 2) % subtasks,
                                  Event::index)));
      assertFourOfTwelve(windows);
    }
  }

  @Test
  void stagesMultiplyInEveryForm() throws Exception {
    var sampler = SlidingWindowSampler.pivotal(1).over(ofMillis(4), ofMillis(4)).withSeed(3);
    List<Event> input = IntStream.range(0, 400).mapToObj(i -> new Event("a", i, i, 0.5)).toList();
    List<WindowSample<String, Event>> windows =
        Job.over(input, Event.class)
            .eventTime(Event::time, 0)
            .run(
                events -> {
                  DataStream<Sampled<Event>> half =
                      events.keyBy(Event::key).process(new IdsSampler<>().withSeed(3));
                  return sampler
                      .resample(half.keyBy(s -> s.value().key()))
                      .union(
                          sampler.resampleAll(half),
                          sampler.resampleBeforeShuffle(half, s -> s.value().key()));
                });
    assertThat(windows)
        .hasSize(300)
        .allMatch(w -> w.sample().size() == 1 && w.sample().get(0).weight() == 4);
  }

  private static void assertFourOfTwelve(List<WindowSample<String, Event>> windows) {
    double[] expected = ExactDesigns.inclusion(4, WEIGHTS);
    long[] counts = new long[WEIGHTS.length];
    assertThat(windows)
        .hasSize(DRAWS)
        .allMatch(w -> w.sample().size() == 4 && w.sample().count() == 12);
    List<Sampled<Event>> selected = windows.stream().flatMap(w -> w.sample().stream()).toList();
    assertThat(selected)
        .allMatch(s -> Math.abs(s.probability() - expected[s.value().index()]) < 1e-12);
    selected.forEach(s -> counts[s.value().index()]++);
    DesignChecks.assertFrequencies(expected, counts, DRAWS);

    double[] slightlyOff = WEIGHTS.clone();
    slightlyOff[9] *= 1.1;
    assertThatThrownBy(
            () ->
                DesignChecks.assertFrequencies(
                    ExactDesigns.inclusion(4, slightlyOff), counts, DRAWS))
        .hasMessageContaining("tail probability");
  }
}
