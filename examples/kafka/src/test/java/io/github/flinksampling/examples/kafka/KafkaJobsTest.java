package io.github.flinksampling.examples.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.examples.broker.Broker;
import io.github.flinksampling.examples.kafka.EstimateTopic.Count;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The jobs are unseeded, as shipped: everything asserted here holds for every draw. */
@Tag("slow")
class KafkaJobsTest {
  private static final Duration PERIOD = Duration.ofSeconds(1);
  private static final int TARGET = 50;
  private static final int PERIODS = 12;
  private static final int PARTITIONS = 3;
  private static final long START = 1_700_000_000_000L;

  /** Messages per period. The key "" stands for messages that have none. */
  private static final Map<String, Integer> TRAFFIC =
      Map.of("large", 2000, "medium", 500, "small", 125, "rare", 4, "", 250);

  @TempDir Path folder;

  /** Each message that was sent, by its value, with the probability that core gives it. */
  private final Map<String, Sent> sent = new HashMap<>();

  private final Map<String, Budget> budgets = new HashMap<>();

  private record Sent(String key, long time, double probability) {}

  @Test
  @Timeout(180)
  void aFailureInMidStreamLeavesAnExactSampleToEstimateFrom() throws Exception {
    try (Broker broker = new Broker(folder)) {
      broker.createTopic("full", PARTITIONS);
      broker.createTopic("sampled", 1);
      sampleWithAFailure(broker);
      List<ConsumerRecord<byte[], byte[]>> sample = broker.readCommitted("sampled");
      int aborted = broker.readUncommitted("sampled").size() - sample.size();
      assertThat(aborted).as("records that the failure took back").isPositive();
      assertThat(sample).extracting(record -> text(record.value())).doesNotHaveDuplicates();
      double worst = checkProbabilitiesAndCounts(sample);
      System.out.printf(
          "MEASURED %d sent, %d sampled, %d aborted; a key's count is off by at most %.3f%n",
          sent.size(), sample.size(), aborted, worst);
      checkEstimates(broker, sample);
    }
  }

  private void sampleWithAFailure(Broker broker) throws Exception {
    StreamExecutionEnvironment env = environment();
    SampleTopic.build(env, broker.address(), "full", "sampled", TARGET, PERIOD);
    MiniCluster cluster = Cluster.get();
    JobID job = cluster.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    try {
      // Thirds that end inside a period, so that budgets and IDS windows are half spent.
      sendAndAwait(broker, job, 0, 4_300);
      await(job, () -> cluster.triggerCheckpoint(job).handle((path, e) -> e == null).get());
      sendAndAwait(broker, job, 4_300, 8_600);
      cluster.terminateTaskManager(0).get();
      cluster.startTaskManager();
      sendAndAwait(broker, job, 8_600, PERIODS * 1000);
      cluster
          .stopWithSavepoint(job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
          .get();
    } finally {
      cluster.cancelJob(job).exceptionally(ended -> null).get();
    }
  }

  /** Sends a span of the traffic, and waits until the job has read all of it. */
  private void sendAndAwait(Broker broker, JobID job, int fromMillis, int toMillis)
      throws Exception {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    TRAFFIC.forEach(
        (key, perPeriod) -> {
          for (int i = 0; i < PERIODS * perPeriod; i++) {
            long time = i * 1000L / perPeriod;
            if (time >= fromMillis && time < toMillis) {
              records.add(message(key, key + i, key.length() % PARTITIONS, START + time));
            }
          }
        });
    // A new key's first message is certain, so it shows how far its partition has been read.
    List<String> markers =
        IntStream.range(0, PARTITIONS).mapToObj(p -> "marker " + toMillis + " " + p).toList();
    for (int partition = 0; partition < PARTITIONS; partition++) {
      String marker = markers.get(partition);
      records.add(message(marker, marker, partition, START + toMillis - 1));
    }
    broker.send(records);
    await(
        job,
        () ->
            broker.readUncommitted("sampled").stream()
                .map(record -> text(record.value()))
                .toList()
                .containsAll(markers));
  }

  private ProducerRecord<byte[], byte[]> message(
      String key, String value, int partition, long time) {
    Budget budget = budgets.computeIfAbsent(key, unused -> new Budget(TARGET, PERIOD));
    sent.put(value, new Sent(key, time, budget.probabilityOf(time, 1)));
    byte[] keyBytes = key.isEmpty() ? null : key.getBytes(UTF_8);
    var record = new ProducerRecord<>("full", partition, time, keyBytes, value.getBytes(UTF_8));
    record.headers().add("trace", ("of " + value).getBytes(UTF_8)).add("empty", null);
    return record;
  }

  /** Returns the largest distance between a key's count and the sum of its probabilities. */
  private double checkProbabilitiesAndCounts(List<ConsumerRecord<byte[], byte[]>> sample)
      throws Exception {
    Map<String, Double> owed = new HashMap<>();
    sent.values().forEach(message -> owed.merge(message.key(), message.probability(), Double::sum));
    for (ConsumerRecord<byte[], byte[]> record : sample) {
      double probability = Double.parseDouble(header(record, "inclusion_probability"));
      assertThat(header(record, "trace")).isEqualTo("of " + text(record.value()));
      assertThat(new Sent(text(record.key()), record.timestamp(), probability))
          .isEqualTo(sent.get(text(record.value())));
      owed.merge(text(record.key()), -1.0, Double::sum);
    }
    double worst = owed.values().stream().mapToDouble(Math::abs).max().orElseThrow();
    assertThat(worst).as("%s", owed).isLessThan(1);
    return worst;
  }

  private void checkEstimates(Broker broker, List<ConsumerRecord<byte[], byte[]>> sample)
      throws Exception {
    Map<List<Object>, Double> expected = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : sample) {
      Sent message = sent.get(text(record.value()));
      List<Object> window = List.of(message.key(), message.time() / 4000 * 4000);
      expected.merge(window, 1 / message.probability(), Double::sum);
    }
    // A later message moves the watermark past every window.
    broker.send(
        List.of(new ProducerRecord<>("sampled", 0, START + 600_000, new byte[0], new byte[0])));
    // A subtask without a partition would hold the watermark back until it counts as idle.
    StreamExecutionEnvironment env = environment().setParallelism(1);
    Output<Count> output = new Output<>();
    output.collect(EstimateTopic.counts(env, broker.address(), "sampled", Duration.ofSeconds(4)));
    JobID job = Cluster.get().submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    List<Count> counts = new ArrayList<>();
    try {
      await(job, () -> counts.addAll(output.drain()) && counts.size() >= expected.size());
    } finally {
      Cluster.get().cancelJob(job).exceptionally(ended -> null).get();
    }
    assertThat(counts).hasSize(expected.size());
    for (Count count : counts) {
      assertThat(count.messages().value())
          .isCloseTo(expected.get(List.of(count.key(), count.windowStart())), within(1e-6));
      if (TRAFFIC.containsKey(count.key()) && count.windowStart() > START) {
        double truth = 4.0 * TRAFFIC.get(count.key());
        assertThat(truth).isBetween(count.messages().lower(), count.messages().upper());
      }
    }
  }

  private StreamExecutionEnvironment environment() {
    return new StreamExecutionEnvironment(
        Configuration.fromMap(
            Map.of(
                "parallelism.default", "2",
                "pipeline.generic-types", "false",
                // The test takes the checkpoints, so that it knows what the failure takes back.
                "execution.checkpointing.interval", "1 d",
                "execution.checkpointing.min-pause", "1 d",
                "execution.checkpointing.dir", folder.resolve("checkpoints").toUri().toString(),
                "restart-strategy.type", "fixed-delay",
                "restart-strategy.fixed-delay.attempts", "3",
                "restart-strategy.fixed-delay.delay", "100 ms")));
  }

  private static void await(JobID job, Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      if (Cluster.get().getJobStatus(job).get().isGloballyTerminalState()) {
        Cluster.get()
            .requestJobResult(job)
            .get()
            .toJobExecutionResult(Count.class.getClassLoader());
        throw new AssertionError("The job ended early");
      }
      Thread.sleep(100);
    }
  }

  private static String header(ConsumerRecord<?, ?> record, String name) {
    return text(record.headers().lastHeader(name).value());
  }

  private static String text(byte[] bytes) {
    return bytes == null ? "" : new String(bytes, UTF_8);
  }

  @Test
  void badArgumentsAreRefusedBeforeAnythingStarts() {
    assertThatThrownBy(() -> SampleTopic.main(new String[] {"", "a", "b", "many", "1"}))
        .hasMessageStartingWith("Usage");
    assertThatThrownBy(() -> EstimateTopic.main(new String[0])).hasMessageStartingWith("Usage");
    assertThatThrownBy(() -> SampleTopic.build(environment(), "", "a", "a", 1, PERIOD))
        .hasMessageContaining("another topic");
  }
}
