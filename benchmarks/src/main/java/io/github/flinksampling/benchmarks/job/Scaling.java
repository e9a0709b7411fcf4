package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Series;
import io.github.flinksampling.benchmarks.report.Target;
import java.util.concurrent.Callable;

/** Runs a job on to ten times its records, and compares time and memory at the two points. */
public final class Scaling {
  /** One whole window, by the end of which every sampler here is full. */
  private static final int RECORDS = Pipelines.SLIDE_MILLIS * Pipelines.SLIDES_PER_WINDOW;

  private static final Keys KEYS = Keys.inTurn(100);

  private Scaling() {}

  public static void run(Effort effort, Report report) throws Exception {
    report.heading("On the heap backend: after 18 million records / after 1.8 million");
    try (Cluster cluster = new Cluster()) {
      measure(
          "IdsSampler",
          () -> cluster.start(Pipelines::keyedIds, Backend.HEAP, KEYS),
          effort,
          report);
      measure(
          "ChaoSampler",
          () -> cluster.start(Pipelines::largeChao, Backend.HEAP, KEYS),
          effort,
          report);
      Callable<RunningJob> windows =
          () -> cluster.start(Pipelines::pivotalWindows, Backend.HEAP, JobSections.WINDOW_KEYS);
      measure("sliding windows", windows, effort, report);
      // The first windows have fewer panes to merge.
      measure(
          "windows, once full",
          () -> {
            RunningJob job = windows.call();
            job.time(effort.scaled(RECORDS));
            return job;
          },
          effort,
          report);
    }
  }

  private static void measure(String name, Callable<RunningJob> jobs, Effort effort, Report report)
      throws Exception {
    int records = effort.scaled(RECORDS);
    // A cold JVM would make the first tenth slow, and so flatter the ratio.
    try (RunningJob warmUp = jobs.call()) {
      for (int batch = 0; batch < 5; batch++) {
        warmUp.time(records);
      }
    }
    Point early = new Point();
    Point late = new Point();
    for (int round = 0; round < effort.rounds(); round++) {
      try (RunningJob job = jobs.call()) {
        long nanos = job.time(records);
        early.note(nanos, job);
        for (int batch = 1; batch < 10; batch++) {
          nanos += job.time(records);
        }
        late.note(nanos, job);
      }
    }
    report.ratio(name + ", time", late.millis, early.millis, "ms", Target.atMost(11));
    report.ratio(name + ", checkpoint", late.state, early.state, "kB", Target.atMost(1));
    report.ratio(name + ", live heap of the JVM", late.heap, early.heap, "MB", Target.atMost(1));
  }

  private static final class Point {
    final Series millis = new Series();
    final Series state = new Series();
    final Series heap = new Series();

    void note(long nanos, RunningJob job) throws Exception {
      millis.add(nanos / 1e6);
      state.add(job.checkpointBytes() / 1e3);
      heap.add(Bounds.liveMegabytes());
    }
  }
}
