package io.github.flinksampling.benchmarks.job;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;

/** A MiniCluster on 127.0.0.1 with a slot for each of a few jobs of parallelism 1. */
final class Cluster implements AutoCloseable {
  private static final int SLOTS = 4;

  private final Path directory = Files.createTempDirectory("flink-sampling-benchmark");
  private final MiniCluster flink;

  Cluster() throws Exception {
    Configuration config = new Configuration();
    String loopback = "127.0.0.1";
    List.of(JobManagerOptions.ADDRESS, TaskManagerOptions.HOST, RestOptions.ADDRESS)
        .forEach(address -> config.set(address, loopback));
    config.set(RestOptions.BIND_PORT, "0");
    config.set(CoreOptions.TMP_DIRS, directory.toString());
    config.set(WebOptions.TMP_DIR, directory.toString());
    // For each job, RocksDB gets the default of a TaskManager with one slot.
    config.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(512L * SLOTS));
    flink =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setCommonBindAddress(loopback)
                .setNumSlotsPerTaskManager(SLOTS)
                .build());
    flink.start();
  }

  RunningJob start(Pipeline pipeline, Backend backend, Keys keys) throws Exception {
    Configuration config = new Configuration();
    config.set(StateBackendOptions.STATE_BACKEND, backend.flinkName);
    config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, directory.toUri().toString());
    config.set(CheckpointingOptions.INCREMENTAL_CHECKPOINTS, backend != Backend.HEAP);
    if (backend == Backend.UNCACHED_ROCKSDB) {
      config.setString("sampling.cache-size", "0");
    }
    // The benchmark triggers the checkpoints, so that every batch has exactly one.
    config.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofDays(365));
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    config.set(PipelineOptions.GENERIC_TYPES, false);
    // The last, part-filled buffer of a batch would otherwise wait for up to 100 ms.
    config.set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ofMillis(10));
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config).setParallelism(1);
    Tap tap = new Tap();
    DataStream<Event> events =
        env.fromSource(
            new TapSource(tap, keys),
            WatermarkStrategy.noWatermarks(),
            "events",
            Types.POJO(Event.class));
    pipeline.attachTo(events).sinkTo(new TapSink<>(tap));
    JobID id = flink.submitJob(env.getStreamGraph().getJobGraph()).get().getJobID();
    return new RunningJob(flink, id, tap);
  }

  /** Runs a job to its end. */
  JobExecutionResult run(JobGraph job) throws Exception {
    return flink.executeJobBlocking(job);
  }

  Path directory() {
    return directory;
  }

  @Override
  public void close() throws IOException {
    flink.closeAsync().join();
    FileUtils.deleteDirectory(directory.toFile());
  }
}
