package io.github.flinksampling.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.testing.Listeners;
import java.net.URI;
import java.nio.file.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class LocalClusterTest {
  @Test
  @EnabledOnOs(OS.LINUX)
  void listensOnLoopbackOnly() throws Exception {
    Listeners.assertOnLoopbackOnly(() -> new LocalCluster(1));
  }

  @Test
  void aSavepointThatIsDueAtOnceWaitsForTheTasksToStart() throws Exception {
    try (LocalCluster flink = new LocalCluster(1)) {
      StreamExecutionEnvironment job = flink.newJob(1);
      job.fromSequence(0, Long.MAX_VALUE - 1).rebalance().sinkTo(new DiscardingSink<>());

      String savepoint = flink.runToSavepoint(job, () -> true);

      assertThat(Path.of(URI.create(savepoint)).resolve("_metadata")).isNotEmptyFile();
    }
  }
}
