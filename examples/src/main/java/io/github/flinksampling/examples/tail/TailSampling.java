package io.github.flinksampling.examples.tail;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.estimate.Questions;
import io.github.flinksampling.operators.TailSampler;
import java.time.Duration;
import java.util.SplittableRandom;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;

/**
 * Keeps every trace with an error and 1,000 others a minute, from five minutes of made-up spans. It
 * prints each minute's estimated spans, error share and p99.
 */
public final class TailSampling {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Duration WAIT = Duration.ofSeconds(10);
  private static final long TIME_OUT_MILLIS = 30_000;

  /** One step of a trace. Times are epoch milliseconds, and its end is its event time. */
  public record Span(String traceId, long start, long end, boolean error) {
    long millis() {
      return end - start;
    }
  }

  private TailSampling() {}

  public static void main(String[] args) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    env.enableCheckpointing(10_000);
    DataStream<Span> spans =
        env.fromSequence(0, 90_000 - 1)
            .setParallelism(1)
            .map(TailSampling::madeUp)
            .setParallelism(1)
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<Span>forBoundedOutOfOrderness(Duration.ofSeconds(1))
                    .withTimestampAssigner((span, previous) -> span.end()));

    // Send these to your exactly-once sink.
    DataStream<Sampled<Span>> kept =
        TailSampler.withinBudget(1000, MINUTE, Span::traceId, Span::error, WAIT)
            .applyTo(spans)
            .uid("tail");

    Questions.of("spans", Estimator.<Span>count())
        .and("error share", Estimator.share(Span::error).alwaysKept(Span::error))
        .and("p99 millis", Estimator.quantile(Span::millis, 0.99))
        .applyTo(kept.windowAll(TumblingEventTimeWindows.of(MINUTE)))
        .uid("estimates")
        .print();
    env.execute("Tail sampling");
  }

  /** 100 traces a second, of three spans each. Now and then a span of an earlier one times out. */
  private static Span madeUp(long number) {
    SplittableRandom random = new SplittableRandom(number);
    long end = number / 3 * 10;
    if (random.nextInt(300) == 0) {
      long start = end - TIME_OUT_MILLIS;
      return new Span("started at " + start, start, end, true);
    }
    long millis = (long) (-100 * Math.log(1 - random.nextDouble()));
    return new Span("started at " + end, end - millis, end, false);
  }
}
