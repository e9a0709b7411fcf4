package io.github.flinksampling.benchmarks.job;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;

/** A job that idles until it is given records. */
final class RunningJob implements AutoCloseable {
  private final MiniCluster flink;
  private final JobID id;
  private final Tap tap;
  private final CompletableFuture<JobResult> ended;

  /** Returns once all tasks run, since only then can a checkpoint be triggered. */
  RunningJob(MiniCluster flink, JobID id, Tap tap) throws Exception {
    this.flink = flink;
    this.id = id;
    this.tap = tap;
    ended = flink.requestJobResult(id);
    await(tap.release(1));
    while (!allTasksRun()) {
      await(new CompletableFuture<Boolean>().completeOnTimeout(true, 10, TimeUnit.MILLISECONDS));
    }
  }

  /** The nanoseconds that the job takes for so many records and, meanwhile, one checkpoint. */
  long time(long records) throws Exception {
    long start = System.nanoTime();
    await(CompletableFuture.allOf(flink.triggerCheckpoint(id), tap.release(records)));
    return System.nanoTime() - start;
  }

  /** The nanoseconds of a checkpoint that is taken once so many more records are through. */
  long timeCheckpointAfter(long records) throws Exception {
    await(tap.release(records));
    long start = System.nanoTime();
    await(flink.triggerCheckpoint(id));
    return System.nanoTime() - start;
  }

  long recordsSeen() {
    return tap.released();
  }

  /** The size of a new checkpoint, for a job on the heap backend. */
  long checkpointBytes() throws Exception {
    Path checkpoint = Path.of(URI.create(await(flink.triggerCheckpoint(id))));
    try (Stream<Path> files = Files.list(checkpoint)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private boolean allTasksRun() throws Exception {
    for (AccessExecutionVertex task :
        await(flink.getExecutionGraph(id)).getAllExecutionVertices()) {
      if (task.getExecutionState() != ExecutionState.RUNNING) {
        return false;
      }
    }
    return true;
  }

  /** Throws the job's failure instead of waiting for what will then never come. */
  private <T> T await(CompletableFuture<T> event) throws Exception {
    CompletableFuture.anyOf(event, ended).get(5, TimeUnit.MINUTES);
    if (ended.isDone()) {
      ended.get().toJobExecutionResult(getClass().getClassLoader());
    }
    return event.get();
  }

  @Override
  public void close() {
    if (!ended.isDone()) {
      flink.cancelJob(id).thenCompose(cancelling -> ended).join();
    }
    tap.close();
  }
}
