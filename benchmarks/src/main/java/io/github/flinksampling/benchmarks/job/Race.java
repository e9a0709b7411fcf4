package io.github.flinksampling.benchmarks.job;

import static java.util.Objects.requireNonNull;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Series;
import io.github.flinksampling.benchmarks.report.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Jobs on one cluster that take turns, so that all meet the same machine. A turn is a batch of
 * about a second, with one checkpoint.
 */
public final class Race {
  private static final double TURN_NANOS = 1e9;
  private static final int WARM_TURNS = 2;

  private final String title;
  private final Keys keys;
  private final List<Comparison> comparisons = new ArrayList<>();
  private int cycle = 1;

  /** A contender, and how many records it needs to reach its steady state. */
  record Side(String name, Pipeline pipeline, Backend backend, int warmRecords) {
    /** One without keyed state. */
    Side(String name, Pipeline pipeline) {
      this(name, pipeline, Backend.HEAP, 0);
    }
  }

  private record Comparison(Side ours, Side peer, Target target) {}

  Race(String title, Keys keys) {
    this.title = title;
    this.keys = keys;
  }

  /** A side that is in several comparisons runs once. */
  Race comparing(Side ours, Side peer, Target target) {
    comparisons.add(new Comparison(ours, peer, target));
    return this;
  }

  /** For work that comes in cycles: a turn is whole ones, in batches of about a second. */
  Race inCyclesOf(int records) {
    cycle = records;
    return this;
  }

  public void run(Effort effort, Report report) throws Exception {
    report.heading(title + ", " + keys + ": the peer's time per record / ours");
    Map<Side, Turns> jobs = new LinkedHashMap<>();
    try (Cluster cluster = new Cluster()) {
      for (Comparison comparison : comparisons) {
        for (Side side : List.of(comparison.ours, comparison.peer)) {
          if (!jobs.containsKey(side)) {
            jobs.put(
                side, new Turns(cluster.start(side.pipeline, side.backend, keys.scaled(effort))));
          }
        }
      }
      for (Map.Entry<Side, Turns> job : jobs.entrySet()) {
        job.getValue().warmUp(effort, job.getKey().warmRecords);
      }
      List<Turns> order = new ArrayList<>(jobs.values());
      for (int round = effort.smoke() ? 0 : -WARM_TURNS; round < effort.rounds(); round++) {
        // No side always follows the same other, whose garbage and compactions it inherits.
        Collections.reverse(order);
        for (Turns turns : order) {
          turns.take(round >= 0, effort.scaled(cycle));
        }
      }
      order.forEach(turns -> turns.job.close());
    }
    for (Comparison each : comparisons) {
      report.speedup(
          each.peer.name + " / " + each.ours.name,
          requireNonNull(jobs.get(each.ours)).nanos,
          requireNonNull(jobs.get(each.peer)).nanos,
          each.target);
    }
    jobs.forEach(
        (side, turns) -> {
          if (side.warmRecords > 0) {
            report.note(
                "%s was measured from record %d to %d"
                    .formatted(side.name, turns.firstMeasured, turns.job.recordsSeen()));
          }
        });
  }

  private static final class Turns {
    final Series nanos = new Series();
    final RunningJob job;
    long firstMeasured;
    private long batch = 100;

    Turns(RunningJob job) {
      this.job = job;
    }

    /** Grows the batch until it takes most of a turn. */
    void warmUp(Effort effort, int records) throws Exception {
      while (!effort.smoke() && job.time(batch) < TURN_NANOS / 2) {
        batch *= 4;
      }
      long missing = effort.scaled(records) - job.recordsSeen();
      if (missing > 0) {
        job.time(missing);
      }
    }

    void take(boolean measured, int cycle) throws Exception {
      long cycles = Math.max(1, Math.round((double) batch / cycle));
      long batches = Math.max(1, Math.round((double) cycles * cycle / batch));
      long records = cycles * cycle / batches;
      double perRecord = 0;
      for (int i = 0; i < batches; i++) {
        perRecord += (double) job.time(records) / records / batches;
      }
      if (measured) {
        nanos.add(perRecord);
      } else {
        batch = Math.max(1, (long) (TURN_NANOS / perRecord));
        firstMeasured = job.recordsSeen();
      }
    }
  }
}
