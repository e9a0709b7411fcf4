package io.github.flinksampling.examples.pipeline;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs the job over an hour of traffic, in which the rules change and a TaskManager is killed. */
final class Incident {
  /** The first request under the new rules. */
  static final int UPDATE_AT = Traffic.PER_HOUR * 35 / 100;

  static final int KILL_AT = Traffic.PER_HOUR * 60 / 100;

  private static final String UPDATE =
      """
      {"rules": [
        {"name": "errors", "where": [{"dimension": "status", "atLeast": 500}], "rate": 1},
        {"name": "incident", "where": [{"dimension": "endpoint", "oneOf": ["/checkout"]}], "rate": 1},
        {"name": "rest", "budget": 150, "period": "PT1M"}]}
      """;

  private Incident() {}

  /** Returns the folder of the stored sample, which is inside the given one. */
  static Path run(Path folder, Consumer<String> progress) throws Exception {
    Path sample = folder.resolve("sample");
    progress.accept("Starting a Kafka broker and two TaskManagers");
    try (Topics topics = new Topics(folder.resolve("kafka"));
        Cluster cluster =
            new Cluster(
                folder.resolve("flink"),
                env -> RequestLogs.build(env, topics.address(), sample.toUri().toString()))) {
      progress.accept("Sending requests. The rules: all errors, and 200 others a minute");
      topics.sendRequests(0, UPDATE_AT);
      cluster.checkpointAfter(UPDATE_AT);

      progress.accept(
          "Errors surge. New rules: also all of /checkout that is parsed, and 150 others");
      topics.sendRules(UPDATE);
      topics.sendRules("{\"rules\": [ and a broken message, which changes nothing");
      cluster.await("the rules to be read", () -> Offsets.messagesRead("rules") == 2);
      cluster.checkpointAfter(UPDATE_AT);
      cluster.await("the files to be committed", () -> !hasUncommittedRows(sample));

      topics.sendRequests(UPDATE_AT, KILL_AT);
      cluster.await("the requests to be read", () -> Offsets.requestsRead() == KILL_AT);
      cluster.await("rows that no checkpoint covers", () -> hasUncommittedRows(sample));
      progress.accept("Killing a TaskManager, which takes back the rows since the last checkpoint");
      cluster.killTaskManager();
      topics.sendRequests(KILL_AT, Traffic.PER_HOUR);
      cluster.checkpointAfter(Traffic.PER_HOUR);
      cluster.stop();
    }
    return sample;
  }

  /** Unlike a walk of the folder, this does not fail on a file that is renamed meanwhile. */
  private static boolean hasUncommittedRows(Path sample) {
    return filesIn(sample.toFile())
        .flatMap(Incident::filesIn)
        .anyMatch(file -> file.getName().startsWith(".") && file.length() > 0);
  }

  private static Stream<File> filesIn(File folder) {
    return Stream.ofNullable(folder.listFiles()).flatMap(Arrays::stream);
  }
}
