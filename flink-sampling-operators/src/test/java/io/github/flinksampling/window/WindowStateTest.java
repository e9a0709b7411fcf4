package io.github.flinksampling.window;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.internal.stored.PartialPane;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the operators hold, and their behaviour under a clock that the test moves. */
class WindowStateTest {
  private static final SlidingWindowSampler<Event> CHAO =
      SlidingWindowSampler.chao(5, Event::size).withSeed(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 60})
  void aRecordIsHeldOnceHoweverManyWindowsOverlap(int overlap) throws Exception {
    try (var harness =
        Harnesses.opened(CHAO.over(ofMillis(100L * overlap), ofMillis(100))::applyTo)) {
      harness.processElement(event(0), 0);
      assertThat(harness.numKeyedStateEntries()).as("ledger, pane and its records").isEqualTo(3);
      harness.processWatermark(100L * overlap);
      assertThat(harness.extractOutputValues()).hasSize(overlap);
      assertThat(Harnesses.footprint(harness)).isZero();
    }
  }

  @Test
  void stateDoesNotGrowWithTheRecords() throws Exception {
    assertThat(stateBytes(CHAO, 20_000)).isEqualTo(stateBytes(CHAO, 2_000));
    // The buffer of a pivotal pane swings between n and 4n + 1 records.
    var pivotal = SlidingWindowSampler.pivotal(5, Event::size).withSeed(1);
    assertThat(stateBytes(pivotal, 20_000))
        .isLessThan(stateBytes(SlidingWindowSampler.chao(21, Event::size), 2_000));
  }

  @Test
  void processingTimeWindowsCloseByTheClockAndAtTheEndOfInput() throws Exception {
    try (var harness =
        Harnesses.opened(
            CHAO.overProcessingTime(ofMillis(30), ofMillis(10), ofMillis(2))::applyTo)) {
      harness.setProcessingTime(100);
      harness.processElement(new StreamRecord<>(event(0)));
      harness.setProcessingTime(105);
      harness.processElement(new StreamRecord<>(event(1)));
      assertThat(bounds(harness.extractOutputValues())).containsExactly("72-102: 1");
      harness.setProcessingTime(500);
      assertThat(Harnesses.footprint(harness)).isZero();

      harness.processElement(new StreamRecord<>(event(2)));
      harness.processWatermark(Long.MAX_VALUE);
      harness.endInput();
      harness.setProcessingTime(1_000);
      assertThat(bounds(harness.extractOutputValues()))
          .containsExactly(
              "72-102: 1",
              "82-112: 2",
              "92-122: 2",
              "102-132: 1",
              "472-502: 1",
              "482-512: 1",
              "492-522: 1");
      assertThat(Harnesses.footprint(harness)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void aBoundedJobInProcessingTimeReportsEveryRecord(String mode) throws Exception {
    var sampler = CHAO.overProcessingTime(Duration.ofHours(3), Duration.ofHours(1));
    var windows =
        Job.over(Event.random(200, 4, 1), Event.class)
            .mode(mode)
            .run(events -> sampler.applyTo(events.keyBy(Event::key)));
    assertThat(windows.stream().mapToLong(window -> window.sample().count()).sum()).isEqualTo(600);
  }

  @Test
  void anExpiringKeyEmitsItsUnfinishedCountWindow() throws Exception {
    try (var harness = Harnesses.opened(CHAO.overCount(4, 2).withExpiry(ofMillis(100))::applyTo)) {
      for (int i = 0; i < 5; i++) {
        harness.setProcessingTime(30L * i);
        harness.processElement(event(i), i);
      }
      harness.setProcessingTime(219);
      assertThat(bounds(harness.extractOutputValues())).containsExactly("0-2: 2", "0-4: 4");
      harness.setProcessingTime(220);
      assertThat(Harnesses.footprint(harness)).isZero();

      harness.processElement(event(5), 5);
      harness.processWatermark(50);
      harness.processWatermark(Long.MAX_VALUE);
      harness.endInput();
      assertThat(bounds(harness.extractOutputValues()))
          .containsExactly("0-2: 2", "0-4: 4", "2-5: 3", "0-1: 1");
      assertThat(harness.extractOutputStreamRecords())
          .extracting(StreamRecord::getTimestamp)
          .containsExactly(1L, 3L, 4L, 51L);
      assertThat(Harnesses.footprint(harness)).isZero();
    }
  }

  @Test
  void aRestoreDoesNotReopenAKeysClosedWindow() throws Exception {
    var sampler = CHAO.over(ofMillis(20), ofMillis(10));
    try (var before = Harnesses.opened(sampler::applyTo);
        var after = Harnesses.keyed(sampler::applyTo)) {
      before.processElement(event(0), 5);
      before.processWatermark(9);
      after.initializeState(before.snapshot(1, 1));
      after.open();
      after.processElement(event(1), -5);
      after.processWatermark(Long.MAX_VALUE);
      assertThat(bounds(after.extractOutputValues())).containsExactly("0-20: 1");
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void theFirstLevelShipsReservoirsAndBoundsItsMemory() throws Exception {
    var result =
        CHAO.over(ofMillis(10), ofMillis(10)).applyBeforeShuffle(Harnesses.events(), Event::key);
    var local =
        (OneInputTransformation<Event, PartialPane<String, Event>>)
            result.getTransformation().getInputs().get(0).getInputs().get(0);
    try (var harness = new OneInputStreamOperatorTestHarness<>(local.getOperator())) {
      harness.setup(local.getOutputType().createSerializer(new SerializerConfigImpl()));
      harness.open();
      for (int i = 0; i < 1_000; i++) {
        harness.processElement(event(i), i % 20);
      }
      harness.processWatermark(8);
      assertThat(harness.extractOutputValues()).isEmpty();
      harness.processWatermark(9);
      assertThat(harness.extractOutputValues())
          .singleElement()
          .matches(p -> p.count == 500 && p.held.size() == 5);
      harness.processWatermarkStatus(WatermarkStatus.IDLE);
      assertThat(harness.extractOutputValues()).hasSize(2);

      for (int key = 0; key <= 100_000; key++) {
        harness.processElement(new Event("key" + key, 0, 0, 1), 15);
      }
      assertThat(harness.extractOutputValues().size()).isEqualTo(100_003);
    }
  }

  private static long stateBytes(SlidingWindowSampler<Event> sampler, int records)
      throws Exception {
    try (var harness = Harnesses.opened(sampler.over(ofMillis(100), ofMillis(10))::applyTo)) {
      for (int i = 0; i < records; i++) {
        harness.processElement(event(i), i % 100);
      }
      return Harnesses.keyedStateBytes(harness);
    }
  }

  private static Event event(int index) {
    return new Event("key", index, 0, 1 + index % 7);
  }

  private static List<String> bounds(List<WindowSample<String, Event>> windows) {
    return windows.stream()
        .map(w -> w.start() + "-" + w.end() + ": " + w.sample().count())
        .toList();
  }
}
