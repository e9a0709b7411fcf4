package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.job.Race.Side;
import io.github.flinksampling.benchmarks.report.Target;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.estimate.Questions;
import io.github.flinksampling.operators.SamplingTypes;
import java.time.Duration;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;

/** {@link Questions} on both backends. Every record counts as sampled, and a window has 200,000. */
public final class EstimateSections {
  private static final Estimator<Event> TOTAL = Estimator.total(event -> event.weight);
  private static final Duration WINDOW = Duration.ofSeconds(200);

  private EstimateSections() {}

  public static Race total() {
    return race("a total", Questions.of("total", TOTAL));
  }

  public static Race quantile() {
    return race(
        "a quantile", Questions.of("p99", Estimator.quantile((Event event) -> event.weight, 0.99)));
  }

  public static Race groups() {
    return race(
        "1,000 groups", Questions.of("totals", TOTAL.groupedBy((Event event) -> event.key)));
  }

  private static Race race(String title, Questions<Event> questions) {
    Pipeline pipeline =
        events ->
            questions.applyTo(
                events
                    .map(event -> Sampled.of(event, 0.01), SamplingTypes.sampled(events.getType()))
                    .windowAll(TumblingEventTimeWindows.of(WINDOW)));
    return new Race("Questions for " + title, Keys.inTurn(1000))
        .comparing(
            new Side("RocksDB", pipeline, Backend.ROCKSDB, 0),
            new Side("heap", pipeline, Backend.HEAP, 0),
            Target.atLeast(0.5));
  }
}
