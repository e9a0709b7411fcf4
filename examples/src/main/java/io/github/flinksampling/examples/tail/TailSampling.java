package io.github.flinksampling.examples.tail;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.estimate.Answers;
import io.github.flinksampling.estimate.Questions;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.SamplingTypes;
import java.time.Duration;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;

/**
 * Keeps every trace with an error, and a budget of the others. Everything that waits is in
 * checkpointed state, so a restart loses no span and changes no decision.
 *
 * @param spans the spans of the kept traces, late ones included
 * @param estimates for each minute: the traces, the share of them with an error, and their p99
 * @param excess the spans of a trace past its {@link #MAX_SPANS}, unsampled
 */
public record TailSampling(
    DataStream<Sampled<Span>> spans,
    DataStream<Answers<String>> estimates,
    DataStream<Span> excess) {
  /** Milliseconds from a trace's earliest span to the decision. */
  static final long WAIT = 10_000;

  /** How long after the decision a span still follows it. A later one starts a new trace. */
  static final long MEMORY = 600_000;

  /** Closed traces are put in order in steps this long. */
  static final long TICK = 1_000;

  static final int MAX_SPANS = 10_000;
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** Adds the job to a stream of spans that have their ends as timestamps, and watermarks. */
  public static TailSampling of(DataStream<Span> spans, long tracesPerMinute, long seed) {
    SingleOutputStreamOperator<Trace> traces =
        spans.keyBy(Span::traceId).process(new GatherSpans()).uid("gather");
    DataStream<Sampled<Trace>> errors =
        traces
            .filter(Trace::hasError)
            .map(trace -> Sampled.of(trace, 1))
            .returns(SamplingTypes.sampled(TypeInformation.of(Trace.class)));
    // A budget's draws follow the order of its input, which subtasks would mix anew in each run.
    DataStream<Trace> inOrder =
        traces
            .filter(trace -> !trace.hasError())
            .keyBy(Trace::shard)
            .window(TumblingEventTimeWindows.of(Duration.ofMillis(TICK)))
            .apply(TailSampling::sort, TypeInformation.of(Trace.class))
            .uid("order");
    DataStream<Sampled<Trace>> kept =
        new BudgetSampler<>(Math.max(1, tracesPerMinute / Trace.SHARDS), MINUTE)
            .withSeed(seed)
            .applyTo(inOrder.keyBy(Trace::shard))
            .uid("budget")
            .union(errors);
    return new TailSampling(
        kept.keyBy(trace -> trace.value().name())
            .connect(traces.getSideOutput(GatherSpans.LATE).keyBy(LateSpan::traceName))
            .process(new FollowDecisions(), SamplingTypes.sampled(TypeInformation.of(Span.class)))
            .uid("follow"),
        Questions.of("traces", Estimator.<Trace>count().stratifiedBy(Trace::shard))
            .and("error share", Estimator.share(Trace::hasError).alwaysKept(Trace::hasError))
            .and("p99 millis", Estimator.quantile(Trace::millis, 0.99))
            .applyTo(kept.windowAll(TumblingEventTimeWindows.of(MINUTE)))
            .uid("estimates"),
        traces.getSideOutput(GatherSpans.EXCESS));
  }

  private static void sort(
      int shard, TimeWindow tick, Iterable<Trace> traces, Collector<Trace> out) {
    StreamSupport.stream(traces.spliterator(), false)
        .sorted(Comparator.comparing(Trace::name))
        .forEachOrdered(out::collect);
  }

  /** Runs on five minutes of made-up spans, and prints the estimates. */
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
    TailSampling job = of(spans, 1000, new SplittableRandom().nextLong());
    // Send job.spans() to your exactly-once sink.
    job.estimates().print();
    job.excess().printToErr("past the limit");
    env.execute("Tail sampling");
  }

  /** 100 traces a second, of three spans each. */
  private static Span madeUp(long number) {
    SplittableRandom random = new SplittableRandom(number);
    long end = number / 3 * 10 - WAIT;
    long millis = (long) (-100 * Math.log(1 - random.nextDouble()));
    return new Span("t" + number / 3, "s" + number, end - millis, end, random.nextInt(300) == 0);
  }
}
