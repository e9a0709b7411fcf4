package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.ProcessCluster;
import io.github.flinksampling.system.rig.TestJob;
import io.github.flinksampling.system.rig.Unbroken;
import io.github.flinksampling.testing.Patience;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole catalogue on a cluster of separate processes, of which one is killed in mid-job. */
@Tag("slow")
class KilledTaskManagerTest {
  @Test
  void outputIsThatOfTheUnbrokenRun(@TempDir Path scratch) throws Exception {
    TestJob job =
        new TestJob(scratch, Catalogue.all())
            // Until the death is noticed, Flink tries the dead process's slot again and again.
            .recovering(Duration.ofSeconds(1), 60)
            .set("restart-strategy.fixed-delay.delay", "2s")
            .backend("rocksdb");
    job.script().checkpointAt(Input.STANDARD.middle());
    job.script().stallAt(Input.STANDARD.middle() + 300);

    try (ProcessCluster cluster = new ProcessCluster(scratch)) {
      cluster.startJobManager();
      // The job needs two slots, so it runs on both.
      Process victim = cluster.startTaskManager();
      cluster.startTaskManager();
      Future<?> end = cluster.submit(job).getJobExecutionResult();
      Patience.await("the stall", () -> end.isDone() || job.script().isWaiting());
      if (end.isDone()) {
        throw new AssertionError("The job ended before the kill: " + end.get());
      }

      assertThat(victim.isAlive()).isTrue();
      victim.destroyForcibly().waitFor();
      cluster.startTaskManager();
      Patience.await(end);
    }

    Unbroken.assertSameOutput(job.output(), scratch);
  }
}
