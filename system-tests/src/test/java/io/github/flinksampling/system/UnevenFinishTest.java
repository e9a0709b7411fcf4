package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Shared;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * With unaligned checkpoints, the subtask without the one hot key finishes long before the other,
 * whose consumer is slow.
 */
@Tag("slow")
class UnevenFinishTest {
  private static final Duration MILLISECOND = Duration.ofMillis(1);

  /** They fill many buffers, between which a checkpoint can pass. */
  private static final int RECORDS = 1_200;

  private static DataStream<?> sampled(String sampler, KeyedStream<Event, String> keyed) {
    return switch (sampler) {
      case "pivotal" -> new PivotalSampler<>((Event e) -> 1).applyTo(keyed);
      case "windows" -> SlidingWindowSampler.chao(1).overCount(1, 1).applyTo(keyed);
      default ->
          SpatialSampler.ofSize(SpatialDesign.PTM, Coordinates.of("x", Event::index), 1)
              .applyTo(keyed, TumblingEventTimeWindows.of(MILLISECOND));
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"pivotal", "windows", "spatial"})
  void checkpointsCompleteMeanwhile(String sampler) throws Exception {
    Timeline timeline = new Timeline();
    IntStream.range(0, RECORDS).forEach(time -> timeline.records(1, 1, time).watermark(time));
    // Only to tell when the source has emitted everything.
    timeline.pause().resume();
    Shared<AtomicInteger> consumed = new Shared<>(new AtomicInteger());
    JobID job =
        new Sketch(
                env ->
                    sampled(sampler, Timeline.source(env, "source", timeline).keyBy(Event::key))
                        .filter(result -> slowly(consumed))
                        .sinkTo(new DiscardingSink<>()))
            .set("execution.checkpointing.interval", "50ms")
            .set("execution.checkpointing.unaligned.enabled", true)
            .start();

    try {
      Cluster.awaitPause(job, timeline::isPaused);
      long before = completedCheckpoints(job);
      Cluster.awaitPause(job, () -> completedCheckpoints(job) >= before + 2);
      assertThat(consumed.get()).hasValueLessThan(RECORDS);
    } finally {
      consumed.get().set(RECORDS);
    }
    Cluster.awaitEnd(job);
  }

  private static boolean slowly(Shared<AtomicInteger> consumed) throws InterruptedException {
    Thread.sleep(consumed.get().incrementAndGet() < RECORDS ? 10 : 0);
    return true;
  }

  private static long completedCheckpoints(JobID job) throws Exception {
    return Cluster.graphOf(job)
        .getCheckpointStatsSnapshot()
        .getCounts()
        .getNumberOfCompletedCheckpoints();
  }
}
