package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Series;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFilterFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Jobs that take turns to read the same messages. Each is timed from its first record to its last.
 */
final class BoundedRace {
  private static final String OUTPUT = "output";
  private static final String NANOS = "nanos";

  private final List<Entry> entries = new ArrayList<>();
  private final int messages;

  private record Entry(
      Function<StreamExecutionEnvironment, DataStream<?>> job, double share, Series nanos) {}

  BoundedRace(int messages) {
    this.messages = messages;
  }

  /** Enters a job that keeps this share. Its nanoseconds per message are there after the run. */
  Series enter(double share, Function<StreamExecutionEnvironment, DataStream<?>> job) {
    Entry entry = new Entry(job, share, new Series());
    entries.add(entry);
    return entry.nanos;
  }

  void run(Cluster cluster, Effort effort) throws Exception {
    for (int round = effort.smoke() ? 0 : -1; round < effort.rounds(); round++) {
      Collections.reverse(entries);
      for (Entry entry : entries) {
        JobExecutionResult result = cluster.run(graphOf(entry));
        if (round >= 0) {
          entry.nanos.add((double) result.<Long>getAccumulatorResult(NANOS) / messages);
        }
        long kept = result.getAccumulatorResult(OUTPUT);
        double expected = entry.share * messages;
        if (Math.abs((double) kept - expected) > 8 * Math.sqrt(expected)) {
          throw new IllegalStateException("A job kept " + kept + " in place of " + expected);
        }
      }
    }
  }

  private static JobGraph graphOf(Entry entry) {
    Configuration config =
        Configuration.fromMap(
            Map.of("pipeline.object-reuse", "true", "restart-strategy.type", "none"));
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config).setParallelism(1);
    entry.job.apply(env).filter(new Count<>());
    return env.getStreamGraph().getJobGraph();
  }

  private static final class Count<T> extends RichFilterFunction<T> {
    private static final long serialVersionUID = 1L;
    private final LongCounter count = new LongCounter();
    private final LongCounter nanos = new LongCounter();
    private long last;

    @Override
    public void open(OpenContext context) {
      getRuntimeContext().addAccumulator(OUTPUT, count);
      getRuntimeContext().addAccumulator(NANOS, nanos);
    }

    @Override
    public boolean filter(T record) {
      long now = System.nanoTime();
      nanos.add(count.getLocalValuePrimitive() == 0 ? 0 : now - last);
      last = now;
      count.add(1);
      return false;
    }
  }
}
