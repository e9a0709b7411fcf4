package io.github.flinksampling.system;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.ReservoirFunction;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Tap;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.operators.Order;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.windowing.assigners.GlobalWindows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The final watermark is not the end of input: a sorted partition sends all its records after it.
 */
class EndOfInputTest {
  private static final long DAY = Duration.ofDays(1).toMillis();

  private static <R> List<R> afterSorting(
      Function<KeyedStream<Event, String>, DataStream<R>> sampler) throws Exception {
    Tap<R> tap = new Tap<>();
    new Sketch(
            env -> {
              DataStream<Event> sorted =
                  Timeline.source(env, "source", new Timeline().records(5, 1_000, 0))
                      .fullWindowPartition()
                      .sortPartition("index", Order.ASCENDING);
              tap.on(sampler.apply(sorted.keyBy(Event::key)));
            })
        .set("parallelism.default", 1)
        .run();
    return tap.values();
  }

  @Test
  void processingTimeWindowsAreEmitted() throws Exception {
    Duration ages = Duration.ofDays(100_000);
    assertThat(
            afterSorting(
                SlidingWindowSampler.<Event>chao(3).overProcessingTime(ages, ages)::applyTo))
        .map(window -> window.sample().count())
        .containsExactly(1_000L, 1_000L, 1_000L, 1_000L, 1_000L);
  }

  @Test
  void aReservoirEmitsOnce() throws Exception {
    assertThat(afterSorting(new ChaoSampler<String, Event>(10)::applyTo))
        .map(Sample::count)
        .containsExactly(1_000L, 1_000L, 1_000L, 1_000L, 1_000L);
  }

  @Test
  void pivotalKeepsItsCount() throws Exception {
    var sample = afterSorting(new PivotalSampler<String, Event>(e -> 0.1)::applyTo);
    assertThat(Event.byKey(sample, s -> s.value().key()).values())
        .hasSize(5)
        .allMatch(ofKey -> ofKey.size() == 100);
  }

  @Test
  void countWindowsCoverEveryRecord() throws Exception {
    var sampler =
        SlidingWindowSampler.<Event>chao(3).overCount(300, 300).withExpiry(Duration.ofDays(1));
    assertThat(afterSorting(sampler::applyTo).stream().mapToLong(w -> w.sample().count()).sum())
        .isEqualTo(5_000);
  }

  @Test
  void aSpatialSamplerTakesTheWholeInput() throws Exception {
    var sampler = SpatialSampler.ofSize(SpatialDesign.PTM, Coordinates.of("x", Event::index), 3);
    assertThat(
            afterSorting(
                keyed ->
                    sampler.applyToWindows(keyed, GlobalWindows.createWithEndOfStreamTrigger())))
        .map(window -> window.sample().count())
        .containsExactly(1_000L, 1_000L, 1_000L, 1_000L, 1_000L);
  }

  @Test
  void aProcessFunctionLosesNothingAndNamesApplyTo() throws Exception {
    try (Logged logged = new Logged()) {
      List<Sample<Event>> samples = afterSorting(keyed -> keyed.process(new ChaoSampler<>(2)));
      assertThat(samples).filteredOn(sample -> sample.count() == 1_000).hasSize(5);
      assertThat(logged.naming("applyTo")).hasSize(1);
    }
  }

  /** A key that has been forgotten starts afresh, so its samples have seen one record each. */
  @ParameterizedTest
  @ValueSource(strings = {"applyTo", "process"})
  void keysGoOnExpiring(String form) throws Exception {
    Tap<Sample<Event>> tap = new Tap<>();
    ReservoirFunction<String, Event> sampler = new ChaoSampler<>(5).withExpiry(ofMillis(10));
    Timeline timeline = new Timeline().watermark(Long.MAX_VALUE).records(1, 1, 0);
    AtomicLong polls = new AtomicLong();
    // Each poll is at least 5 ms after the one before, so the expiry is long past.
    timeline.until(() -> !tap.values().isEmpty() && polls.incrementAndGet() > 100).records(1, 1, 0);
    new Sketch(
            env -> {
              var keyed =
                  DataStreamUtils.reinterpretAsKeyedStream(
                      Timeline.source(env, "source", timeline), Event::key, Types.STRING);
              tap.on(form.equals("process") ? keyed.process(sampler) : sampler.applyTo(keyed));
            })
        .set("parallelism.default", 1)
        .run();
    assertThat(tap.values()).map(Sample::count).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @CsvSource({"process, 30", "process, 45", "applyTo, 45"})
  void aDrainStampsAHeldRecordJustPastTheWatermark(String form, long lastDay, @TempDir Path folder)
      throws Exception {
    Tap<Sampled<Event>> tap = new Tap<>();
    DeferredFunction<String, Event> sampler =
        new PivotalSampler<>((Event e) -> 0.999_999).withSeed(1);
    Timeline timeline =
        new Timeline().records(4, 1, 0).watermark(30 * DAY).watermark(lastDay * DAY).pause();
    Sketch job =
        new Sketch(
            env -> {
              var keyed = Timeline.source(env, "source", timeline).keyBy(Event::key);
              tap.on(form.equals("process") ? keyed.process(sampler) : sampler.applyTo(keyed));
            });
    JobID id = job.start();
    Cluster.stopWhen(timeline::isPaused, id, folder, true);

    assertThat(tap.timestamps()).hasSize(4).containsOnly(lastDay * DAY + 1);
    assertThat(Metrics.sum(id, "resultsRestamped")).isEqualTo(4);
  }
}
