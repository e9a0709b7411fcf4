package io.github.flinksampling.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.testing.Output;
import io.github.flinksampling.testing.Patience;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.util.OutputTag;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Jobs that read while messages arrive. What is asserted holds for every draw. */
class RunningJobsTest extends WithBroker {
  private static final Duration IDLENESS = Duration.ofSeconds(4);

  @TempDir Path folder;

  private StreamExecutionEnvironment environment(int parallelism) {
    return new StreamExecutionEnvironment(
        Configuration.fromMap(
            Map.of(
                "parallelism.default", "" + parallelism,
                // The test takes the checkpoints, so that it knows what a failure takes back.
                "execution.checkpointing.interval", "1 d",
                "execution.checkpointing.min-pause", "1 d",
                "execution.checkpointing.dir", folder.toUri().toString(),
                "restart-strategy.type", "fixed-delay",
                "restart-strategy.fixed-delay.attempts", "9",
                "restart-strategy.fixed-delay.delay", "100 ms")));
  }

  private static void awaitSeen(JobID job, long messages) throws Exception {
    Cluster.awaitPause(
        job,
        () -> {
          try {
            return Metrics.sum(job, "recordsSeen") >= messages;
          } catch (AssertionError notYetRegistered) {
            return false;
          }
        });
  }

  @Test
  void withFailuresNoMessageComesTwiceAndEachAttemptIsOffByLessThanOne() throws Exception {
    String full = topic(3);
    String sampled = topic(1);
    StreamExecutionEnvironment env = environment(2);
    KafkaRecordSerializationSchema<String> plain =
        (text, context, time) -> new ProducerRecord<>(sampled, bytes(text));
    KafkaSampler.atRate(0.03)
        .read(env, endless(full), TEXT, WatermarkStrategy.noWatermarks())
        .sinkTo(
            KafkaSink.<Sampled<String>>builder()
                .setBootstrapServers(broker.address())
                .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionalIdPrefix(sampled)
                .setProperty("transaction.timeout.ms", "600000")
                .setRecordSerializer(new SampledRecordSerializationSchema<>(plain))
                .build());
    MiniCluster cluster = Cluster.get();
    JobID job = Cluster.submit(env);
    int step = 9_999;
    long seen = 0;
    try {
      for (int round = 0; round < 5; round++) {
        send(
            full,
            IntStream.range(round * step, (round + 1) * step)
                .mapToObj(i -> new Message(i % 3, START, null, "" + i))
                .toList());
        awaitSeen(job, seen += step);
        if (round % 2 == 1) {
          Patience.await(cluster.terminateTaskManager(round / 2));
          cluster.startTaskManager();
          awaitSeen(job, seen += step);
        }
        Cluster.awaitPause(
            job, () -> cluster.triggerCheckpoint(job).handle((path, e) -> e == null).get());
      }
      List<Integer> kept =
          broker.readCommitted(sampled).stream()
              .map(record -> Integer.valueOf(new String(record.value(), UTF_8)))
              .toList();

      assertThat(broker.readUncommitted(sampled)).hasSizeGreaterThan(kept.size());
      assertThat(kept).doesNotHaveDuplicates();
      for (int partition = 0; partition < 3; partition++) {
        int own = partition;
        assertThat((double) kept.stream().filter(i -> i % 3 == own).count())
            .isCloseTo(0.03 * 5 * step / 3, within(3.0));
      }
    } finally {
      cluster.cancelJob(job).exceptionally(ended -> null).get();
    }
  }

  /** What a window of one second gives, and what it drops as late. */
  private record Windows(Output<String> closed, Output<String> late) {
    Windows(DataStream<String> records) {
      this(new Output<>(), new Output<>());
      OutputTag<String> tag = new OutputTag<>("late", records.getType());
      var windows =
          records
              .windowAll(TumblingEventTimeWindows.of(Duration.ofSeconds(1)))
              .sideOutputLateData(tag)
              .reduce((first, second) -> first);
      closed.collect(windows);
      late.collect(windows.getSideOutput(tag));
    }
  }

  private static <T> WatermarkStrategy<T> watermarks() {
    return WatermarkStrategy.<T>forMonotonousTimestamps().withIdleness(IDLENESS);
  }

  /**
   * The quiet partition lags by an hour. It has a message every 50 ms or so, but for twice the
   * idleness none of a kept key. The third job shows that this loses records where watermarks see
   * only kept ones.
   */
  @Test
  void aQuietPartitionLosesNoRecordThatItWouldNotLoseUnsampled() throws Exception {
    String topic = topic(2);
    StreamExecutionEnvironment env = environment(1);
    Windows unsampled =
        new Windows(
            env.fromSource(endless(topic).setDeserializer(TEXT).build(), watermarks(), "all"));
    // The key 42 is kept above 0.6331.
    Windows sampled =
        new Windows(
            KafkaSampler.keepWholeByKey(0.64)
                .read(env, endless(topic), TEXT, watermarks())
                .map(kept -> kept.value()));
    Windows keptOnly =
        new Windows(
            env.fromSource(
                endless(topic).setValueOnlyDeserializer(new OnlyKept()).build(),
                watermarks(),
                "kept"));
    String dropped =
        IntStream.range(0, 99)
            .mapToObj(Integer::toString)
            .filter(key -> new WholeKeys().sample(key, key, 0.64).isEmpty())
            .findFirst()
            .orElseThrow();
    send(topic, List.of(new Message(1, START, "42", "kept"), new Message(0, START, "42", "kept")));
    JobID job = Cluster.submit(env);
    try {
      awaitSeen(job, 2);
      long time = START;
      long end = System.nanoTime() + 2 * IDLENESS.toNanos();
      while (System.nanoTime() < end) {
        time += 100;
        send(
            topic,
            List.of(
                new Message(0, time + 3_600_000, "42", "kept"),
                new Message(1, time, dropped, "dropped")));
        Thread.sleep(50);
      }
      send(topic, List.of(new Message(1, time + 1000, "42", "kept last")));
      send(topic, List.of(new Message(1, time + 3000, "42", "kept")));
      List<String> closed = new ArrayList<>();
      List<String> lateIfKeptOnly = new ArrayList<>();
      List<String> lateSampled = new ArrayList<>();
      Cluster.awaitPause(
          job,
          () -> {
            closed.addAll(sampled.closed.drain());
            lateSampled.addAll(sampled.late.drain());
            lateIfKeptOnly.addAll(keptOnly.late.drain());
            return (closed.contains("kept last") || lateSampled.contains("kept last"))
                && lateIfKeptOnly.contains("kept last");
          });

      assertThat(unsampled.late.drain()).isEmpty();
      assertThat(lateSampled).isEmpty();
      assertThat(closed).doesNotContain("dropped");
    } finally {
      Cluster.get().cancelJob(job).exceptionally(ended -> null).get();
    }
  }

  private static final class OnlyKept extends SimpleStringSchema {
    private static final long serialVersionUID = 1L;

    @Override
    public String deserialize(byte[] message) {
      String text = super.deserialize(message);
      return text.startsWith("kept") ? text : null;
    }
  }
}
