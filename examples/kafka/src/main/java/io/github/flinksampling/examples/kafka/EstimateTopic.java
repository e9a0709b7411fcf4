package io.github.flinksampling.examples.kafka;

import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.estimate.EstimateAggregate;
import io.github.flinksampling.estimate.WindowEstimate;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.windowing.WindowFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;

/**
 * Reads a sampled topic, and prints how many messages each key had in each window of the full one.
 */
public final class EstimateTopic {
  /** How far apart in time the messages of one partition may be. Later ones are left out. */
  private static final Duration DISORDER = Duration.ofMinutes(1);

  /** Well above the sampling job's checkpoint interval: its output arrives in such steps. */
  private static final Duration IDLENESS = Duration.ofMinutes(5);

  /** The estimated number of a key's messages in the window that starts at a time. */
  public record Count(String key, long windowStart, WindowEstimate messages) {}

  private EstimateTopic() {}

  public static void main(String[] args) throws Exception {
    if (args.length != 3 || !args[2].matches("[1-9]\\d{0,8}")) {
      throw new IllegalArgumentException(
          "Usage: EstimateTopic SERVERS SAMPLED_TOPIC WINDOW_SECONDS");
    }
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    counts(env, args[0], args[1], Duration.ofSeconds(Long.parseLong(args[2]))).print();
    env.execute("Estimate from " + args[1]);
  }

  static DataStream<Count> counts(
      StreamExecutionEnvironment env, String servers, String sampledTopic, Duration window) {
    WatermarkStrategy<Message> watermarks =
        WatermarkStrategy.<Message>forBoundedOutOfOrderness(DISORDER).withIdleness(IDLENESS);
    return Topics.read(env, servers, sampledTopic, watermarks)
        .keyBy(message -> message.value().group())
        .window(TumblingEventTimeWindows.of(window))
        .aggregate(new EstimateAggregate<Message>(Estimator.count()), new Label())
        .uid("estimate");
  }

  private static final class Label
      implements WindowFunction<WindowEstimate, Count, String, TimeWindow> {
    private static final long serialVersionUID = 1L;

    @Override
    public void apply(
        String key, TimeWindow window, Iterable<WindowEstimate> estimate, Collector<Count> out) {
      out.collect(new Count(key, window.getStart(), estimate.iterator().next()));
    }
  }
}
