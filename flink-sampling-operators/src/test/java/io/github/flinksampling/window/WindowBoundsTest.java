package io.github.flinksampling.window;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.testing.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.windowing.assigners.SlidingEventTimeWindows;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bounds and counts against those of Flink's own windows on the same input. */
class WindowBoundsTest {
  private static final List<Event> EVENTS = disordered();

  public record Counted(String key, long start, long end, long count) {}

  /** Times from -600 on, out of order by up to 90, with a silence that leaves panes empty. */
  private static List<Event> disordered() {
    SplittableRandom random = new SplittableRandom(5);
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < 900; i++) {
      long time = -600 + 2L * i + (i > 500 ? 700 : 0) - random.nextInt(90);
      events.add(new Event("key" + random.nextInt(3), i, time, random.nextInt(4)));
    }
    return events;
  }

  @ParameterizedTest
  @CsvSource({
    "60, 20, 0, 90, STREAMING",
    "70, 30, 7, 90, STREAMING",
    "70, 30, -11, 10, STREAMING",
    "40, 40, 0, 0, STREAMING",
    "20, 50, 3, 10, STREAMING",
    "70, 30, 7, 0, BATCH"
  })
  void timeWindowsEqualFlinksInBothForms(
      long size, long slide, long offset, long disorder, String mode) throws Exception {
    OutputTag<Event> tag = new OutputTag<>("late", TypeInformation.of(Event.class));
    var sampler =
        SlidingWindowSampler.pivotal(3, Event::size)
            .over(ofMillis(size), ofMillis(slide), ofMillis(offset))
            .withLateRecordsTo(tag);
    Output<Counted> flinks = new Output<>();
    Output<Event> flinksLate = new Output<>();
    List<Output<WindowSample<String, Event>>> ours = List.of(new Output<>(), new Output<>());
    List<Output<Event>> oursLate = List.of(new Output<>(), new Output<>());
    Job<Event> job = Job.over(EVENTS, Event.class).mode(mode).eventTime(Event::time, disorder);
    job.finish(
        null,
        events -> {
          var windows =
              events
                  .keyBy(Event::key)
                  .window(
                      SlidingEventTimeWindows.of(ofMillis(size), ofMillis(slide), ofMillis(offset)))
                  .sideOutputLateData(tag)
                  .apply(
                      (key, window, all, out) ->
                          out.collect(
                              new Counted(key, window.getStart(), window.getEnd(), count(all))),
                      TypeInformation.of(Counted.class));
          flinks.collect(windows);
          flinksLate.collect(windows.getSideOutput(tag));
          var forms =
              List.of(
                  sampler.applyTo(events.keyBy(Event::key)),
                  sampler.applyBeforeShuffle(events, Event::key));
          for (int form = 0; form < 2; form++) {
            ours.get(form).collect(forms.get(form));
            oursLate.get(form).collect(forms.get(form).getSideOutput(tag));
          }
        });

    List<Counted> expected = flinks.drain();
    List<Event> expectedLate = flinksLate.drain();
    assertThat(expected).hasSizeGreaterThan(50);
    assertThat(expectedLate.isEmpty()).isEqualTo(disorder == 90 || mode.equals("BATCH"));
    assertThat(Metrics.sum(job.lastId(), "recordsLate")).isEqualTo(2.0 * expectedLate.size());
    for (int form = 0; form < 2; form++) {
      var stamped = ours.get(form).drainStamped();
      assertThat(stamped).allMatch(result -> result.timestamp() == result.value().end() - 1);
      assertThat(stamped.stream().map(result -> counted(result.value())))
          .containsExactlyInAnyOrderElementsOf(expected);
      assertThat(oursLate.get(form).drain()).containsExactlyInAnyOrderElementsOf(expectedLate);
      if (expectedLate.isEmpty()) {
        stamped.forEach(result -> assertExact(result.value()));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"12, 4, STREAMING", "10, 4, STREAMING", "3, 7, STREAMING", "5, 5, BATCH"})
  void countWindowsEqualFlinks(long size, long slide, String mode) throws Exception {
    Output<Counted> flinks = new Output<>();
    List<WindowSample<String, Event>> ours =
        Job.over(Event.random(500, 3, 2), Event.class)
            .mode(mode)
            .eventTime(Event::time, 0)
            .run(
                events -> {
                  flinks.collect(
                      events
                          .keyBy(Event::key)
                          .countWindow(size, slide)
                          .apply(
                              (key, window, all, out) -> {
                                long first = all.iterator().next().index();
                                out.collect(
                                    new Counted(key, first, first + count(all), count(all)));
                              },
                              TypeInformation.of(Counted.class)));
                  return SlidingWindowSampler.chao(2)
                      .overCount(size, slide)
                      .applyTo(events.keyBy(Event::key));
                });
    assertThat(ours).hasSizeGreaterThan(50);
    assertThat(ours.stream().map(WindowBoundsTest::counted))
        .containsExactlyInAnyOrderElementsOf(flinks.drain());
    for (WindowSample<String, Event> window : ours) {
      assertThat(window.sample())
          .hasSize(2)
          .allMatch(s -> window.start() <= s.value().index() && s.value().index() < window.end())
          .allMatch(s -> Math.abs(s.probability() - 2.0 / window.sample().count()) < 1e-12);
    }
  }

  private static void assertExact(WindowSample<String, Event> window) {
    List<Event> all =
        EVENTS.stream()
            .filter(
                e ->
                    e.key().equals(window.key())
                        && window.start() <= e.time()
                        && e.time() < window.end())
            .toList();
    double[] weights = all.stream().mapToDouble(Event::size).toArray();
    double[] expected = ExactDesigns.inclusion(3, weights);
    assertThat(window.sample())
        .hasSize((int) Math.min(3, all.stream().filter(e -> e.size() > 0).count()));
    window
        .sample()
        .forEach(
            s ->
                assertThat(s.probability())
                    .isCloseTo(expected[all.indexOf(s.value())], within(1e-12)));
    assertThat(window.estimate(Estimator.total(Event::size)).value())
        .isCloseTo(Arrays.stream(weights).sum(), within(1e-9));
    assertThat(window.sample().totalWeight()).isEqualTo(Arrays.stream(weights).sum());
  }

  private static Counted counted(WindowSample<String, Event> window) {
    return new Counted(window.key(), window.start(), window.end(), window.sample().count());
  }

  private static long count(Iterable<Event> all) {
    return StreamSupport.stream(all.spliterator(), false).count();
  }
}
