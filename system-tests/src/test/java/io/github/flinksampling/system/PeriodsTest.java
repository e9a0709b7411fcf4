package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.ReservoirFunction;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Tap;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Periods close by the watermark, or by the clock where timestamps tell no time. */
class PeriodsTest {
  private static final Duration PERIOD = Duration.ofSeconds(10);

  /** Each sample's timestamp and count. */
  private static List<String> samplesOf(Timeline timeline, String form, String backend)
      throws Exception {
    Tap<Sample<Event>> tap = new Tap<>();
    ReservoirFunction<String, Event> sampler = new ChaoSampler<>(3).withPeriod(PERIOD);
    new Sketch(
            env -> {
              var keyed = Timeline.source(env, "source", timeline).keyBy(Event::key);
              tap.on(form.equals("process") ? keyed.process(sampler) : sampler.applyTo(keyed));
            })
        .set("state.backend.type", backend)
        .run();
    assertThat(tap.behindTheWatermark()).isZero();
    for (int i = 0; i < tap.values().size(); i++) {
      long end = tap.timestamps().get(i);
      assertThat(tap.values().get(i)).isNotEmpty().allMatch(s -> s.value().time() <= end);
    }
    return IntStream.range(0, tap.values().size())
        .mapToObj(i -> tap.timestamps().get(i) + ": " + tap.values().get(i).count())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"process, hashmap", "applyTo, rocksdb"})
  void aRecordAnHourAheadHoldsUpNoPeriod(String form, String backend) throws Exception {
    Timeline timeline = new Timeline().records(1, 1, 3_600_000);
    for (int period = 0; period < 6; period++) {
      timeline.records(1, 2, period * 10_000L).watermark(period * 10_000L + 9_999);
    }
    assertThat(samplesOf(timeline, form, backend))
        .containsExactly(
            "9999: 2", "19999: 4", "29999: 6", "39999: 8", "49999: 10", "59999: 12", "3609999: 13");
  }

  @ParameterizedTest
  @ValueSource(strings = {"process", "applyTo"})
  void aPeriodWaitsForItsRecords(String form) throws Exception {
    Timeline timeline =
        new Timeline()
            .records(1, 1, 1_000)
            .records(1, 1, 11_000)
            .records(1, 98, 5_000)
            .watermark(9_999);
    assertThat(samplesOf(timeline, form, "hashmap")).containsExactly("9999: 99", "19999: 100");
  }

  @ParameterizedTest
  @ValueSource(strings = {"process", "applyTo"})
  void lateRecordsCountInTheFirstOpenPeriod(String form) throws Exception {
    Timeline timeline = new Timeline().records(1, 1, 1_000).watermark(12_000);
    for (int late = 1; late <= 5; late++) {
      timeline.records(1, 1, 2_000).watermark(12_000 + late);
    }
    assertThat(samplesOf(timeline, form, "hashmap")).containsExactly("9999: 1", "19999: 6");
  }

  @Test
  void pastTheLimitTheOldestPeriodClosesEarlyAndSaysSo() throws Exception {
    Timeline timeline = new Timeline().watermark(0);
    for (int period = 0; period <= 100; period++) {
      timeline.records(1, 1, period * 10_000L + 1);
    }
    timeline.records(1, 1, 5_000);
    try (Logged logged = new Logged()) {
      assertThat(samplesOf(timeline, "applyTo", "hashmap"))
          .hasSize(101)
          .startsWith("9999: 1", "19999: 3")
          .endsWith("1009999: 102");
      assertThat(logged.naming("more than 100 periods")).hasSize(1);
    }
  }

  /** A count window stamps its results with the end of time. Each batch waits for a new period. */
  @Tag("slow")
  @Test
  void afterACountWindowPeriodsFollowTheClock() throws Exception {
    Duration period = Duration.ofMillis(200);
    Tap<Sample<Event>> samples = new Tap<>();
    Tap<Sampled<Event>> kept = new Tap<>();
    Timeline timeline = new Timeline();
    for (int batch = 1; batch <= 15; batch++) {
      long sent = 10L * batch;
      timeline
          .records(1, 10, 0)
          .until(() -> samples.values().stream().anyMatch(s -> s.count() == sent));
    }
    new Sketch(
            env -> {
              DataStream<Event> counted =
                  Timeline.source(env, "source", timeline)
                      .keyBy(Event::key)
                      .countWindow(1)
                      .reduce((a, b) -> a);
              var keyed =
                  DataStreamUtils.reinterpretAsKeyedStream(counted, Event::key, Types.STRING);
              kept.on(keyed.process(new BudgetSampler<>(20, period)));
              samples.on(keyed.process(new ChaoSampler<>(3).withPeriod(period)));
            })
        .run();

    assertThat(kept.values()).hasSize(150);
    // A batch that straddles the end of a period gives one more.
    assertThat(samples.values())
        .map(Sample::count)
        .containsAll(LongStream.rangeClosed(1, 15).map(batch -> 10 * batch).boxed().toList());
  }

  @Test
  void timestampsWithoutWatermarksAreReported() throws Exception {
    Duration interval = Duration.ofMillis(200);
    Tap<Sample<Event>> samples = new Tap<>();
    try (Logged logged = new Logged()) {
      Timeline timeline =
          new Timeline()
              .records(1, 1, 0)
              .until(
                  () ->
                      logged.naming("inProcessingTime()").size() == 2
                          && logged.naming("overProcessingTime").size() == 1)
              .records(1, 1, 1_000)
              .until(() -> !samples.values().isEmpty());
      new Sketch(
              env -> {
                var keyed = Timeline.source(env, "source", timeline).keyBy(Event::key);
                keyed.process(new PivotalSampler<>((Event e) -> 0.1).withMaxDelay(interval));
                SlidingWindowSampler.<Event>chao(3).over(interval, interval).applyTo(keyed);
                samples.on(new ChaoSampler<String, Event>(3).withPeriod(interval).applyTo(keyed));
              })
          .run();
    }
    // From then on, a later record closes a period.
    assertThat(samples.values()).map(Sample::count).containsExactly(1L, 2L);
  }
}
