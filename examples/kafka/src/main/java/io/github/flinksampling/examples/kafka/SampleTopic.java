package io.github.flinksampling.examples.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.BudgetSampler;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Copies a sample of one topic to another, exactly once, within a budget for each Kafka key. */
public final class SampleTopic {
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(10);

  private SampleTopic() {}

  public static void main(String[] args) throws Exception {
    if (args.length != 5 || !args[3].matches("\\d{1,12}") || !args[4].matches("\\d{1,9}")) {
      throw new IllegalArgumentException(
          "Usage: SampleTopic SERVERS INPUT_TOPIC SAMPLED_TOPIC RECORDS_PER_KEY PERIOD_SECONDS");
    }
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    Duration period = Duration.ofSeconds(Long.parseLong(args[4]));
    build(env, args[0], args[1], args[2], Long.parseLong(args[3]), period);
    env.execute("Sample " + args[1]);
  }

  static void build(
      StreamExecutionEnvironment env,
      String servers,
      String inputTopic,
      String sampledTopic,
      long target,
      Duration period) {
    if (inputTopic.equals(sampledTopic)) {
      throw new IllegalArgumentException("The sample of " + inputTopic + " needs another topic");
    }
    // The sink commits only at checkpoints.
    if (!env.getCheckpointConfig().isCheckpointingEnabled()) {
      env.enableCheckpointing(CHECKPOINT_INTERVAL.toMillis());
    }
    // A budget reads the records' Kafka timestamps, and needs no watermarks.
    DataStream<Sampled<Message>> messages =
        Topics.read(env, servers, inputTopic, WatermarkStrategy.noWatermarks());
    new BudgetSampler<>(target, period)
        .withExpiry(period.multipliedBy(2).plusHours(1))
        .resample(messages.keyBy(message -> message.value().group()))
        .uid("sampler")
        .sinkTo(Topics.exactlyOnceSink(servers, sampledTopic))
        .uid("sink");
  }
}
