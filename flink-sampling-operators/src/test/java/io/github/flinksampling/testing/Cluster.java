package io.github.flinksampling.testing;

import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * One MiniCluster on loopback, shared by all tests of a JVM because a warm one is far quicker. The
 * system tests use it too, so it may only use what Flink 1.20 has without its test jars.
 */
public final class Cluster {
  public static final String LOOPBACK = "127.0.0.1";

  private static MiniCluster cluster;

  private Cluster() {}

  public static Map<String, String> loopbackSettings() {
    Map<String, String> settings = new TreeMap<>();
    Stream.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")
        .forEach(option -> settings.put(option, LOOPBACK));
    // Small buffers fill, and so are sent, many times in a short input.
    settings.put("taskmanager.memory.segment-size", "4kb");
    // A loaded machine must not look like a dead one.
    settings.put("pekko.ask.timeout", "2min");
    settings.put("heartbeat.timeout", "2min");
    return settings;
  }

  public static JobID submit(StreamExecutionEnvironment env) throws Exception {
    return Submission.of(env);
  }

  /** Apart, so that a Cluster compiled against Flink 2 loads on 1.20, whose submitJob differs. */
  private static final class Submission {
    static JobID of(StreamExecutionEnvironment env) throws Exception {
      return Patience.await(get().submitJob(env.getStreamGraph().getJobGraph())).getJobID();
    }
  }

  /** Throws what the job failed with. */
  public static void awaitEnd(JobID job) throws Exception {
    try {
      Patience.await(get().requestJobResult(job))
          .toJobExecutionResult(Cluster.class.getClassLoader());
    } catch (TimeoutException e) {
      get().cancelJob(job);
      throw e;
    }
  }

  /**
   * What Flink knows of a job that waits, with its checkpoint statistics. Flink answers with its
   * previous statistics, at first empty ones, while another thread updates them. So they are read
   * here, where they can be waited for, and not from an ended job, which keeps one such answer.
   */
  public static AccessExecutionGraph inspectWhen(BooleanSupplier waiting, JobID job)
      throws Exception {
    awaitPause(job, waiting::getAsBoolean);
    Patience.await(
        "checkpoint statistics",
        () ->
            graphOf(job).getCheckpointStatsSnapshot().getCounts().getTotalNumberOfCheckpoints()
                > 0);
    return graphOf(job);
  }

  /** Stops the job, with or without draining it, and returns its savepoint. */
  public static Path stopWhen(BooleanSupplier ready, JobID job, Path folder, boolean drain)
      throws Exception {
    awaitPause(job, () -> ready.getAsBoolean() && allTasksRun(job));
    String savepoint =
        Patience.await(
            get()
                .stopWithSavepoint(
                    job, folder.toUri().toString(), drain, SavepointFormatType.CANONICAL));
    awaitEnd(job);
    return Path.of(URI.create(savepoint));
  }

  /** Fails if the job ends first. */
  public static void awaitPause(JobID job, Callable<Boolean> paused) throws Exception {
    Future<?> end = get().requestJobResult(job);
    Patience.await("the pause", () -> end.isDone() || paused.call());
    if (end.isDone()) {
      awaitEnd(job);
      throw new AssertionError("The job ended before its pause");
    }
  }

  public static AccessExecutionGraph graphOf(JobID job) throws Exception {
    return Patience.await(get().getExecutionGraph(job));
  }

  private static boolean allTasksRun(JobID job) throws Exception {
    return StreamSupport.stream(graphOf(job).getAllExecutionVertices().spliterator(), false)
        .allMatch(task -> task.getExecutionState() == ExecutionState.RUNNING);
  }

  public static synchronized MiniCluster get() throws Exception {
    if (cluster == null) {
      Map<String, String> settings = loopbackSettings();
      settings.put("rest.bind-port", "0");
      // Makes a savepoint a single file. Flink 1.20 takes this from the cluster, not from the job.
      settings.put("execution.checkpointing.data-inline-threshold", "1mb");
      settings.put("taskmanager.memory.managed.size", "512m");
      settings.put("metrics.reporter.tests.factory.class", Metrics.class.getName());
      MiniCluster started =
          new MiniCluster(
              new MiniClusterConfiguration.Builder()
                  .setConfiguration(Configuration.fromMap(settings))
                  .setCommonBindAddress(LOOPBACK)
                  .setNumSlotsPerTaskManager(8)
                  .build());
      started.start();
      Runtime.getRuntime().addShutdownHook(new Thread(started::closeAsync));
      cluster = started;
    }
    return cluster;
  }
}
