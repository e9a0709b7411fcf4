package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.junit.jupiter.api.Test;

/** A sampler that keeps all it sees has proved the answer only if it saw everything. */
class CensusTest {
  private static final Duration ALL = Duration.ofMinutes(1);
  private static final SlidingWindowSampler<Event> WINDOWS =
      SlidingWindowSampler.<Event>chao(50).over(ALL, ALL);
  private static final SpatialSampler<Event> SPATIAL =
      SpatialSampler.of(
          SpatialDesign.PTM,
          Coordinates.<Event>of("x", Event::index).and("y", Event::time),
          e -> 1);

  private static List<Estimate> counts(Function<DataStream<Event>, DataStream<Sample<Event>>> job)
      throws Exception {
    List<Event> events = IntStream.range(0, 20).mapToObj(k -> new Event("a", k, k, 1)).toList();
    return Job.over(events, Event.class)
        .eventTime(Event::time, 0)
        .run(stream -> job.apply(stream).rebalance())
        .stream()
        .map(sample -> sample.estimate(Estimator.count()))
        .toList();
  }

  private static DataStream<Sample<Event>> samplesOf(DataStream<WindowSample<String, Event>> in) {
    return in.map(WindowSample::sample, SamplingTypes.sample(TypeInformation.of(Event.class)));
  }

  @Test
  void aFirstStageThatKeptEverythingIsReliable() throws Exception {
    assertThat(
            counts(
                all ->
                    new ChaoSampler<String, Event>(50)
                        .applyTo(all.keyBy(Event::key))
                        .union(
                            samplesOf(WINDOWS.applyTo(all.keyBy(Event::key))),
                            samplesOf(WINDOWS.applyToAll(all)),
                            SPATIAL.applyTo(
                                all.keyBy(Event::key), TumblingEventTimeWindows.of(ALL)))))
        .hasSize(4)
        .allMatch(count -> count.value() == 20 && count.isReliable());
  }

  @Test
  void aLaterStageThatSawOnlyCertainRecordsIsNot() throws Exception {
    assertThat(
            counts(
                all -> {
                  DataStream<Sampled<Event>> certain =
                      all.keyBy(Event::key)
                          .process(
                              new IdsSampler<>((Event e) -> e.index() < 5 ? 1 : 1e-9).withSeed(1));
                  var keyed = certain.keyBy(s -> s.value().key());
                  return new ChaoSampler<String, Event>(50)
                      .resample(keyed)
                      .union(
                          samplesOf(WINDOWS.resample(keyed)),
                          samplesOf(WINDOWS.resampleAll(certain)),
                          SPATIAL.resample(keyed, TumblingEventTimeWindows.of(ALL)));
                }))
        .hasSize(4)
        .allMatch(count -> count.value() == 5 && !count.isReliable());
  }
}
