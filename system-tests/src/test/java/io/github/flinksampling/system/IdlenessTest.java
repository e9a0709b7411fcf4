package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Tap;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.JobID;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Downstream, the watermark does not wait for an idle subtask. */
class IdlenessTest {
  private static final Duration TEN_SECONDS = Duration.ofSeconds(10);

  @Test
  void aSubtaskThatResumesBehindTheOthersLosesNothing() throws Exception {
    Tap<WindowSample<String, Event>> tap = new Tap<>();
    Tap<Event> input = new Tap<>();
    CompletableFuture<JobID> job = new CompletableFuture<>();
    Timeline live =
        new Timeline()
            .records(1, 1, 14_000)
            .watermark(14_000)
            .until(
                () ->
                    input.values().size() == 101
                        && job.isDone()
                        && Metrics.sum(job.join(), "recordsSeen") >= 100)
            .watermark(21_000);
    Timeline resuming =
        new Timeline()
            .idle()
            .until(() -> tap.watermark() == 14_000)
            .active()
            .records(1, 100, 14_500)
            .watermark(13_500)
            .until(() -> !tap.values().isEmpty());
    job.complete(
        new Sketch(
                env -> {
                  DataStream<Event> in = Timeline.source(env, "source", live, resuming);
                  input.on(in);
                  tap.on(
                      SlidingWindowSampler.<Event>chao(3)
                          .over(TEN_SECONDS, TEN_SECONDS)
                          .applyToAll(in));
                })
            .start());
    Cluster.awaitEnd(job.join());

    assertThat(tap.values()).map(window -> window.sample().count()).containsExactly(101L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void heldRecordsLeaveBeforeTheirInputGoesIdle(boolean withDelay) throws Exception {
    Tap<Sampled<Event>> tap = new Tap<>();
    Timeline sampled =
        new Timeline()
            .records(1_000, 1, 1_000)
            .watermark(500)
            .idle()
            .until(() -> tap.watermark() >= 100_000)
            .active()
            .records(1_000, 1, 101_000)
            .watermark(100_500)
            .until(() -> tap.values().size() == 2_000);
    Timeline live = new Timeline().watermark(100_000).until(() -> tap.values().size() == 2_000);
    DeferredFunction<String, Event> plain =
        new PivotalSampler<>((Event e) -> 1 - 1e-12).withSeed(1);
    DeferredFunction<String, Event> sampler = withDelay ? plain.withMaxDelay(TEN_SECONDS) : plain;
    new Sketch(
            env -> {
              DataStream<Sampled<Event>> sample =
                  sampler.applyTo(Timeline.source(env, "sampled", sampled).keyBy(Event::key));
              tap.on(
                  sample.union(
                      Timeline.source(env, "live", live)
                          .map(e -> Sampled.of(e, 1), sample.getType())));
            })
        .run();

    assertThat(tap.behindTheWatermark()).isZero();
    assertThat(tap.timestamps()).hasSize(2_000).containsOnly(1_000L, 101_000L);
  }
}
