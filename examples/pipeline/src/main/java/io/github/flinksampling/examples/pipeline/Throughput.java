package io.github.flinksampling.examples.pipeline;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.examples.pipeline.RequestLogs.Json;
import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import io.github.flinksampling.operators.SamplingTypes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The job and a coin filter take turns at a backlog, with the same parser and the same sink. */
final class Throughput {
  private static final long MESSAGES = 6L * Traffic.PER_HOUR;

  private Throughput() {}

  static String measure(Path folder, int rounds, Consumer<String> progress) throws Exception {
    Path flink = folder.resolve("flink");
    Path sample = folder.resolve("sample");
    String files = sample.toUri().toString();
    try (Topics topics = new Topics(folder.resolve("kafka"))) {
      progress.accept("Sending six hours of requests, and warming up");
      topics.sendRequests(0, MESSAGES);
      String servers = topics.address();
      Consumer<StreamExecutionEnvironment> job = env -> RequestLogs.build(env, servers, files);
      try (Cluster cluster = new Cluster(flink, job)) {
        cluster.checkpointAfter(MESSAGES);
        cluster.stop();
      }
      double rate = shareKept(sample);
      Consumer<StreamExecutionEnvironment> coin = env -> coinFilter(env, servers, files, rate);
      messagesPerSecond(flink, coin);

      double[] ours = new double[rounds];
      double[] theirs = new double[rounds];
      double[] ratios = new double[rounds];
      for (int round = 0; round < rounds; round++) {
        progress.accept("Round " + (round + 1) + " of " + rounds);
        ours[round] = messagesPerSecond(flink, job);
        theirs[round] = messagesPerSecond(flink, coin);
        ratios[round] = ours[round] / theirs[round];
      }
      return String.format(
          Locale.ROOT,
          "Both keep %.2f%%. The median of %d rounds, with the least and the greatest:%n%n"
              + "The pipeline     %s messages a second%nThe coin filter  %s%nThe ratio        %s%n",
          100 * rate,
          rounds,
          spread(ours, "%,.0f"),
          spread(theirs, "%,.0f"),
          spread(ratios, "%.2f"));
    }
  }

  private static double shareKept(Path sample) throws Exception {
    try (Dashboard dashboard = new Dashboard(sample)) {
      return (double) dashboard.rows() / MESSAGES;
    }
  }

  private static void coinFilter(
      StreamExecutionEnvironment env, String servers, String folder, double rate) {
    for (String name : new String[] {"requests", "errors"}) {
      var topic =
          RequestLogs.<Request>topic(servers, name)
              .setValueOnlyDeserializer(new Json<>(Request.class));
      env.fromSource(topic.build(), WatermarkStrategy.noWatermarks(), name)
          .filter(request -> ThreadLocalRandom.current().nextDouble() < rate)
          .map(
              request -> Sampled.of(request, rate),
              SamplingTypes.sampled(TypeInformation.of(Request.class)))
          .sinkTo(RequestLogs.files(folder));
    }
  }

  /** Leaves out the first tenth of the messages, and with it the job's start. */
  private static double messagesPerSecond(Path folder, Consumer<StreamExecutionEnvironment> job)
      throws Exception {
    try (Cluster cluster = new Cluster(folder, job)) {
      cluster.await("a tenth of the messages", () -> Offsets.requestsRead() >= MESSAGES / 10);
      long before = Offsets.requestsRead();
      long start = System.nanoTime();
      cluster.await("the last message", () -> Offsets.requestsRead() >= MESSAGES);
      return (MESSAGES - before) / ((System.nanoTime() - start) / 1e9);
    }
  }

  private static String spread(double[] values, String format) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    int last = sorted.length - 1;
    double median = (sorted[last / 2] + sorted[(last + 1) / 2]) / 2;
    return String.format(
        Locale.ROOT,
        format + " (" + format + " to " + format + ")",
        median,
        sorted[0],
        sorted[last]);
  }
}
