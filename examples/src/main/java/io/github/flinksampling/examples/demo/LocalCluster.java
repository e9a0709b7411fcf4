package io.github.flinksampling.examples.demo;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.io.FileUtils;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Runs jobs across a savepoint inside this process. It listens on 127.0.0.1 only. */
final class LocalCluster implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";

  /** For the jobs' files. It is removed when the process ends, also on an interrupt. */
  final Path folder = Files.createTempDirectory("flink-sampling-");

  private final Configuration configuration;
  private final MiniCluster cluster;

  LocalCluster(int slots) throws Exception {
    Runtime.getRuntime().addShutdownHook(new Thread(this::deleteFolder));
    Map<String, String> settings = new HashMap<>();
    Stream.of("jobmanager.bind-host", "taskmanager.bind-host", "rest.bind-address")
        .forEach(option -> settings.put(option, LOOPBACK));
    Stream.of("jobmanager.rpc.address", "taskmanager.host", "rest.address")
        .forEach(option -> settings.put(option, LOOPBACK));
    settings.put("rest.bind-port", "0");
    settings.put("web.submit.enable", "false");
    settings.put("web.tmpdir", folder.toString());
    settings.put("io.tmp.dirs", folder.toString());
    settings.put("restart-strategy.type", "none");
    settings.put("pipeline.generic-types", "false");
    settings.put("pipeline.object-reuse", "true");
    configuration = Configuration.fromMap(settings);
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress(LOOPBACK)
                .setNumSlotsPerTaskManager(slots)
                .build());
    cluster.start();
  }

  StreamExecutionEnvironment newJob(int parallelism) {
    return new StreamExecutionEnvironment(configuration).setParallelism(parallelism);
  }

  /** Runs a job until {@code due} holds, stops it, and returns the path of its savepoint. */
  String runToSavepoint(StreamExecutionEnvironment job, BooleanSupplier due) throws Exception {
    JobID id = cluster.submitJob(job.getStreamGraph().getJobGraph()).get().getJobID();
    CompletableFuture<JobResult> result = cluster.requestJobResult(id);
    while (!(due.getAsBoolean() && allTasksRun(id))) {
      if (result.isDone()) {
        result.get().toJobExecutionResult(getClass().getClassLoader());
        throw new IllegalStateException("The job ended before its savepoint was due");
      }
      Thread.sleep(20);
    }
    return cluster
        .stopWithSavepoint(id, folder.toUri().toString(), false, SavepointFormatType.CANONICAL)
        .get();
  }

  /** Flink refuses a savepoint while any task is still starting. */
  private boolean allTasksRun(JobID id) throws Exception {
    AccessExecutionGraph job = cluster.getExecutionGraph(id).get();
    return job.getState() == JobStatus.RUNNING
        && StreamSupport.stream(job.getAllExecutionVertices().spliterator(), false)
            .allMatch(task -> task.getExecutionState() == ExecutionState.RUNNING);
  }

  /** Runs a job to its end, from a savepoint unless that is null. */
  void finish(StreamExecutionEnvironment job, @Nullable String savepoint) throws Exception {
    JobGraph graph = job.getStreamGraph().getJobGraph();
    if (savepoint != null) {
      graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(savepoint));
    }
    cluster.executeJobBlocking(graph);
  }

  private void deleteFolder() {
    // Flink may still be removing its own files here, which makes an attempt fail.
    for (int attempt = 0; attempt < 10 && Files.exists(folder); attempt++) {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
