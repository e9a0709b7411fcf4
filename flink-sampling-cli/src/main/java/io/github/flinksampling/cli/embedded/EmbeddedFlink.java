package io.github.flinksampling.cli.embedded;

import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A Flink cluster inside this process. It listens on 127.0.0.1 only. */
public final class EmbeddedFlink implements AutoCloseable {
  /** The number of key groups. */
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
  public JobExecutionResult run(StreamExecutionEnvironment job) throws Exception {
    return cluster.executeJobBlocking(job.getStreamGraph().getJobGraph());
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
