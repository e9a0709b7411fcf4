package io.github.flinksampling.operators;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Test;

/** Each key is one draw of a design. The false-alarm rate of each check is that of DesignChecks. */
class KeyedReservoirsTest {
  private static final int KEYS = 6_000;

  private static long[] masks(List<Sample<Event>> samples, long count) {
    return Event.masks(
        KEYS, samples.stream().filter(s -> s.count() == count).flatMap(List::stream).toList());
  }

  @Test
  void thePivotalReservoirDrawsOrderedPivotal() throws Exception {
    double[] weights = {1, 2, 3, 4, 5};
    long[] drawn =
        masks(
            Job.over(Event.populations(KEYS, weights), Event.class)
                .run(
                    in ->
                        in.keyBy(Event::key)
                            .process(new PivotalReservoirSampler<>(2, Event::size).withSeed(1))),
            5);
    double[] probabilities = Probabilities.forSize(weights, 2);
    DesignChecks.assertDesign(ExactDesigns.pivotal(probabilities), drawn);
    assertThatThrownBy(
            () -> DesignChecks.assertDesign(ExactDesigns.systematic(probabilities), drawn))
        .isInstanceOf(AssertionError.class);
  }

  /** The units come in the order 0, 3, 1, 4, 2, and the first period holds 0, 1 and 2. */
  @Test
  void aPeriodsSampleIsExactWhenRecordsAreOutOfOrder() throws Exception {
    double[] weights = {1, 2, 3, 4, 5};
    List<Event> events = new ArrayList<>(Event.populations(KEYS, weights));
    events.sort(Comparator.comparing(event -> List.of(0, 3, 1, 4, 2).indexOf(event.index())));
    List<Sample<Event>> samples =
        Job.over(events, Event.class)
            .eventTime(Event::time, 10)
            .run(
                in ->
                    new ChaoSampler<>(1, Event::size)
                        .withSeed(1)
                        .withPeriod(ofMillis(3))
                        .applyTo(in.keyBy(Event::key)));

    DesignChecks.assertDesign(Map.of(1L, 1 / 6.0, 2L, 2 / 6.0, 4L, 3 / 6.0), masks(samples, 3));
    DesignChecks.assertDesign(
        Map.of(1L, 1 / 15.0, 2L, 2 / 15.0, 4L, 3 / 15.0, 8L, 4 / 15.0, 16L, 5 / 15.0),
        masks(samples, 5));
    assertThatThrownBy(
            () -> DesignChecks.assertDesign(Map.of(1L, 0.2, 2L, 0.3, 4L, 0.5), masks(samples, 3)))
        .isInstanceOf(AssertionError.class);
  }

  /** There the records come sorted, and no watermark closes anything. */
  @Test
  void batchModeGivesTheSamplesOfStreaming() throws Exception {
    Job<Event> job = Job.over(Event.random(900, 2, 1), Event.class).eventTime(Event::time, 0);
    Function<DataStream<Event>, DataStream<Sample<Event>>> pipeline =
        in ->
            new ChaoSampler<>(3, Event::size)
                .withSeed(1)
                .withPeriod(ofMillis(30))
                .applyTo(in.keyBy(Event::key));
    List<Sample<Event>> streaming = job.run(pipeline);
    assertThat(streaming).hasSizeGreaterThan(400);
    assertThat(job.mode("BATCH").run(pipeline)).containsExactlyInAnyOrderElementsOf(streaming);
  }
}
