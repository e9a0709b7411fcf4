package io.github.flinksampling.system.rig;

import io.github.flinksampling.testing.Cluster;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A job that a test draws for itself, on the shared cluster, with generic types switched off. */
public final class Sketch {
  private final Consumer<StreamExecutionEnvironment> pipeline;
  private final Configuration config = new Configuration();

  public Sketch(Consumer<StreamExecutionEnvironment> pipeline) {
    this.pipeline = pipeline;
    set("parallelism.default", 2);
    set("pipeline.max-parallelism", 12);
    set("pipeline.generic-types", false);
    set("restart-strategy.type", "none");
    set("execution.buffer-timeout.interval", "5ms");
  }

  public Sketch set(String option, Object value) {
    config.setString(option, value.toString());
    return this;
  }

  public JobID start() throws Exception {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(new Configuration(config));
    pipeline.accept(env);
    return Cluster.submit(env);
  }

  public JobID run() throws Exception {
    JobID job = start();
    Cluster.awaitEnd(job);
    return job;
  }

  /** Stops with a savepoint at the timeline's pause, and goes on from there to the end. */
  public JobID runAcross(Timeline timeline, Path folder, int parallelismAfter) throws Exception {
    Path savepoint = Cluster.stopWhen(timeline::isPaused, start(), folder, false);
    timeline.resume();
    return set("execution.state-recovery.path", savepoint.toUri())
        .set("parallelism.default", parallelismAfter)
        .run();
  }
}
