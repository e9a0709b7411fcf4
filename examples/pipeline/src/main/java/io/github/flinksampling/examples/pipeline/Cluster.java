package io.github.flinksampling.examples.pipeline;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** One job on two TaskManagers in this process. It listens on 127.0.0.1 only. */
final class Cluster implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int TASK_MANAGERS = 2;
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path folder;
  private final MiniCluster cluster;
  private final JobID job;
  private final CompletableFuture<JobResult> result;

  Cluster(Path folder, Consumer<StreamExecutionEnvironment> build) throws Exception {
    this.folder = Files.createDirectories(folder);
    Configuration configuration = configuration(folder);
    var env = new StreamExecutionEnvironment(configuration).setParallelism(TASK_MANAGERS);
    build.accept(env);
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress(LOOPBACK)
                .setNumTaskManagers(TASK_MANAGERS)
                .setNumSlotsPerTaskManager(1)
                .build());
    cluster.start();
    job = cluster.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    result = cluster.requestJobResult(job);
  }

  private static Configuration configuration(Path folder) {
    Map<String, String> settings = new HashMap<>();
    Stream.of("jobmanager.bind-host", "taskmanager.bind-host", "rest.bind-address")
        .forEach(option -> settings.put(option, LOOPBACK));
    Stream.of("jobmanager.rpc.address", "taskmanager.host", "rest.address")
        .forEach(option -> settings.put(option, LOOPBACK));
    settings.put("rest.bind-port", "0");
    settings.put("web.submit.enable", "false");
    settings.put("web.tmpdir", folder.toString());
    settings.put("io.tmp.dirs", folder.toString());
    settings.put("metrics.reporter.offsets.factory.class", Offsets.class.getName());
    settings.put("pipeline.generic-types", "false");
    settings.put("pipeline.object-reuse", "true");
    // Checkpoints are taken on request, so that a failure is sure to take some work back.
    settings.put("execution.checkpointing.interval", "1000 d");
    settings.put("execution.checkpointing.min-pause", "1000 d");
    settings.put("execution.checkpointing.dir", folder.resolve("checkpoints").toUri().toString());
    settings.put("restart-strategy.type", "fixed-delay");
    settings.put("restart-strategy.fixed-delay.attempts", "10");
    settings.put("restart-strategy.fixed-delay.delay", "100 ms");
    return Configuration.fromMap(settings);
  }

  /** Waits for the condition, and throws the job's failure if that comes first. */
  void await(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      if (result.isDone()) {
        result.get().toJobExecutionResult(getClass().getClassLoader());
        throw new IllegalStateException("The job ended before " + what);
      }
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new TimeoutException("Waited " + PATIENCE.toMinutes() + " minutes for " + what);
      }
      Thread.sleep(20);
    }
  }

  /** Waits until the job has read so many requests, and takes a checkpoint that covers them. */
  void checkpointAfter(long requests) throws Exception {
    await("the requests to be read", () -> Offsets.requestsRead() == requests);
    // Flink refuses a checkpoint while tasks are starting.
    await(
        "a checkpoint", () -> cluster.triggerCheckpoint(job).handle((path, e) -> e == null).get());
  }

  /** Its tasks fail, with no last checkpoint, and the job restarts on a new one. */
  void killTaskManager() throws Exception {
    cluster.terminateTaskManager(0).get();
    cluster.startTaskManager();
  }

  /** Ends the job with all its files committed. */
  void stop() throws Exception {
    cluster
        .stopWithSavepoint(job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
        .get();
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
