package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Tap;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flink starts the watermark anew after a restore. The samplers must not. */
class RestoredWatermarkTest {
  private static final Duration TEN_SECONDS = Duration.ofSeconds(10);

  @TempDir Path folder;

  private static Timeline twoBursts(UnaryOperator<Timeline> between) {
    return between
        .apply(new Timeline().records(200, 5, 1_000).watermark(15_000))
        .records(200, 5, 16_000);
  }

  /** Each 10 s window's start and count. */
  private static Sketch counted(
      Timeline timeline, Function<DataStream<Event>, DataStream<?>> sampler, Tap<String> tap) {
    return new Sketch(
        env ->
            tap.on(
                sampler
                    .apply(Timeline.source(env, "source", timeline))
                    .map(result -> 1L, Types.LONG)
                    .windowAll(TumblingEventTimeWindows.of(TEN_SECONDS))
                    .<String>apply(
                        (window, ones, out) ->
                            out.collect(
                                window.getStart()
                                    + ": "
                                    + StreamSupport.stream(ones.spliterator(), false).count()),
                        Types.STRING)
                    .uid("window")));
  }

  private static DataStream<?> pivotal(KeyedStream<Event, String> keyed, String form) {
    DeferredFunction<String, Event> sampler = new PivotalSampler<>((Event e) -> 0.3).withSeed(1);
    return (form.equals("process") ? keyed.process(sampler) : sampler.applyTo(keyed)).uid("s");
  }

  @ParameterizedTest
  @CsvSource({"process, 2", "process, 3", "applyTo, 1"})
  void aClosedWindowDoesNotFireAgain(String form, int parallelism) throws Exception {
    Function<DataStream<Event>, DataStream<?>> sampler = in -> pivotal(in.keyBy(Event::key), form);
    Tap<String> unbroken = new Tap<>();
    Tap<String> restored = new Tap<>();
    counted(twoBursts(same -> same), sampler, unbroken).run();
    Timeline timeline = twoBursts(Timeline::pause);
    counted(timeline, sampler, restored).runAcross(timeline, folder, parallelism);

    assertThat(unbroken.values()).containsExactly("0: 200", "10000: 400");
    assertThat(restored.values()).isEqualTo(unbroken.values());
  }

  @Test
  void nothingIsDroppedBehindAWatermarkThatWasInFlight() throws Exception {
    Tap<String> tap = new Tap<>();
    // The sampler is chained to the source and no buffer is sent early, so the barrier overtakes
    // the watermark between the sampler and the window.
    counted(
            twoBursts(Timeline::checkpointAndFail),
            in ->
                pivotal(
                    DataStreamUtils.reinterpretAsKeyedStream(in, Event::key, Types.STRING),
                    "process"),
            tap)
        .set("parallelism.default", 1)
        .set("execution.checkpointing.interval", "300ms")
        .set("execution.checkpointing.unaligned.enabled", true)
        .set("execution.buffer-timeout.enabled", false)
        .set("restart-strategy.type", "fixed-delay")
        .set("restart-strategy.fixed-delay.delay", "0ms")
        .run();

    assertThat(tap.values()).containsExactly("0: 200", "10000: 400");
  }

  @ParameterizedTest
  @ValueSource(strings = {"keyed", "two-level", "spatial"})
  void recordsBehindTheOldWatermarkAreLate(String form) throws Exception {
    Timeline timeline =
        new Timeline()
            .records(1, 1, 1_000)
            .watermark(15_000)
            .pause()
            .records(1, 100, 2_000)
            .watermark(2_000)
            .records(1, 100, 3_000);
    OutputTag<Event> tag = new OutputTag<>("late", TypeInformation.of(Event.class));
    var windows =
        SlidingWindowSampler.<Event>chao(3).over(TEN_SECONDS, TEN_SECONDS).withLateRecordsTo(tag);
    Tap<WindowSample<String, Event>> samples = new Tap<>();
    Tap<Event> late = new Tap<>();
    JobID restored =
        new Sketch(
                env -> {
                  DataStream<Event> in = Timeline.source(env, "source", timeline);
                  SingleOutputStreamOperator<WindowSample<String, Event>> out =
                      switch (form) {
                        case "keyed" -> windows.applyTo(in.keyBy(Event::key));
                        case "two-level" -> windows.applyBeforeShuffle(in, Event::key);
                        default ->
                            SpatialSampler.ofSize(
                                    SpatialDesign.PTM, Coordinates.of("x", Event::index), 3)
                                .withLateRecordsTo(tag)
                                .applyToWindows(
                                    in.keyBy(Event::key), TumblingEventTimeWindows.of(TEN_SECONDS));
                      };
                  samples.on(out.uid("s"));
                  late.on(out.getSideOutput(tag));
                })
            .runAcross(timeline, folder, 3);

    assertThat(samples.values())
        .map(w -> List.of(w.key(), w.start(), w.end(), w.sample().count()))
        .containsExactly(List.of("key0", 0L, 10_000L, 1L));
    assertThat(late.values()).hasSize(200);
    assertThat(Metrics.sum(restored, "recordsLate")).isEqualTo(200);
  }
}
