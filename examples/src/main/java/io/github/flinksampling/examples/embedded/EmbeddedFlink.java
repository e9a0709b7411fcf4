package io.github.flinksampling.examples.embedded;

import io.github.flinksampling.core.internal.Internal;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A Flink cluster inside this process. It listens on 127.0.0.1 only. */
public final class EmbeddedFlink implements AutoCloseable {
  /** The number of key groups, fixed so that a savepoint restores at any parallelism up to it. */
  public static final int MAX_PARALLELISM = 128;

  private static final String LOOPBACK = "127.0.0.1";

  private final Configuration configuration = new Configuration();
  private final MiniCluster cluster;

  /** Starts a cluster for jobs of a parallelism up to {@code slots}. */
  public EmbeddedFlink(int slots, Scratch scratch) throws Exception {
    String temporary = scratch.newDirectory("flink").toString();
    configuration
        .set(JobManagerOptions.ADDRESS, LOOPBACK)
        .set(JobManagerOptions.BIND_HOST, LOOPBACK)
        .set(TaskManagerOptions.HOST, LOOPBACK)
        .set(TaskManagerOptions.BIND_HOST, LOOPBACK)
        .set(RestOptions.ADDRESS, LOOPBACK)
        .set(RestOptions.BIND_ADDRESS, LOOPBACK)
        .set(RestOptions.BIND_PORT, "0")
        .set(WebOptions.SUBMIT_ENABLE, false)
        .set(WebOptions.TMP_DIR, temporary)
        .set(CoreOptions.TMP_DIRS, temporary)
        .set(RestartStrategyOptions.RESTART_STRATEGY, "none")
        .set(PipelineOptions.MAX_PARALLELISM, MAX_PARALLELISM)
        .set(PipelineOptions.GENERIC_TYPES, false)
        .set(PipelineOptions.OBJECT_REUSE, true);
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress(LOOPBACK)
                .setNumSlotsPerTaskManager(slots)
                .build());
    cluster.start();
  }

  /** An environment in which to describe a job for this cluster. */
  public StreamExecutionEnvironment newJob(int parallelism) {
    return new StreamExecutionEnvironment(configuration).setParallelism(parallelism);
  }

  /** Runs a job to its end. */
  public void run(StreamExecutionEnvironment job) throws Exception {
    resultOf(job);
  }

  /** The same, for a caller that needs the job's accumulators. */
  @Internal
  public JobExecutionResult resultOf(StreamExecutionEnvironment job) throws Exception {
    return cluster.executeJobBlocking(job.getStreamGraph().getJobGraph());
  }

  /** Runs a job until {@code due} holds, stops it, and returns the path of its savepoint. */
  public String runToSavepoint(StreamExecutionEnvironment job, BooleanSupplier due, Path directory)
      throws Exception {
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
        .stopWithSavepoint(id, directory.toUri().toString(), false, SavepointFormatType.CANONICAL)
        .get();
  }

  /** Flink refuses a savepoint while any task is still starting. */
  private boolean allTasksRun(JobID id) throws Exception {
    AccessExecutionGraph job = cluster.getExecutionGraph(id).get();
    return job.getState() == JobStatus.RUNNING
        && StreamSupport.stream(job.getAllExecutionVertices().spliterator(), false)
            .allMatch(task -> task.getExecutionState() == ExecutionState.RUNNING);
  }

  /** Runs a job from a savepoint to its end. */
  public void resume(StreamExecutionEnvironment job, String savepoint) throws Exception {
    JobGraph graph = job.getStreamGraph().getJobGraph();
    graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(savepoint));
    cluster.executeJobBlocking(graph);
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
