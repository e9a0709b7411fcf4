package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.job.Duel.Side;
import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Target;

/** Which jobs are compared, and against what target. */
public final class JobSections {
  static final int WINDOW_KEYS = 5;

  private JobSections() {}

  public static Duel ids(Backend backend, int keys) {
    return new Duel(
        "Keyed IdsSampler at 1% beside a ValueState counter",
        backend,
        keys,
        new Side("IdsSampler", Pipelines::keyedIds, keys),
        new Side("counter", Pipelines::counter, keys),
        Target.atLeast(0.9));
  }

  public static Duel beforeShuffle(boolean objectReuse) {
    return new Duel(
        "IdsSampler at 1% before the shuffle beside the keyed one, object reuse "
            + (objectReuse ? "on" : "off"),
        Backend.HEAP,
        100,
        new Side("before", Pipelines.reusing(objectReuse, Pipelines::idsBeforeShuffle), 0),
        new Side("keyed", Pipelines.reusing(objectReuse, Pipelines::keyedIds), 0),
        Target.atLeast(4));
  }

  public static Duel wholeKeys(int keyLength) {
    int keys = 1000;
    return new Duel(
        "ConsistentSampler at 1% on keys of " + keyLength + " characters, beside the coin filter",
        Backend.HEAP,
        keys,
        new Side("ConsistentSampler", Pipelines.wholeKeys(keys, keyLength), 0),
        new Side("coin", Pipelines::coin, 0),
        Target.atLeast(0.8));
  }

  /** Ours is measured once its windows have all their panes; the peer is spared that wait. */
  public static void windows(Backend backend, Effort effort, Report report) throws Exception {
    if (!VarOptSerializer.isAvailable()) {
      report.heading(
          "Sliding windows: skipped, since DataSketches 7.0.1 needs JDK 17 to store a sketch");
      return;
    }
    int wholeWindow = Pipelines.SLIDE_MILLIS * Pipelines.SLIDES_PER_WINDOW;
    new Duel(
            "Samples of 100 from windows of 60 slides, beside Flink's window around VarOpt",
            backend,
            WINDOW_KEYS,
            new Side("pivotal", Pipelines::pivotalWindows, wholeWindow),
            new Side("VarOpt", Pipelines::varOptWindows, 0),
            Target.atLeast(10))
        .run(effort, report);
  }

  /** The fewer the keys, the further past filling each reservoir is. */
  public static Duel chao(int keys) {
    return new Duel(
        "ChaoSampler of 1,000, past filling, beside a ValueState counter",
        Backend.ROCKSDB,
        keys,
        new Side("ChaoSampler", Pipelines::chao, 1_000_000),
        new Side("counter", Pipelines::counter, 0),
        Target.atLeast(0.7));
  }
}
