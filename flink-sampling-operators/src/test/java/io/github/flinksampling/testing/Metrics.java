package io.github.flinksampling.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Properties;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.JobID;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** Keeps the samplers' metrics of all jobs on the {@link Cluster}, also once they have ended. */
public final class Metrics implements MetricReporter, MetricReporterFactory {
  private static final String GROUP = ".sampling.";
  private static final Queue<Entry> ENTRIES = new ConcurrentLinkedQueue<>();

  private record Entry(String job, String name, Metric metric) {}

  /** The names that a job has reported in the group "sampling" and below it. */
  public static List<String> names(JobID job) {
    return ENTRIES.stream()
        .filter(entry -> job.toString().equals(entry.job()))
        .map(Entry::name)
        .distinct()
        .toList();
  }

  /** The sum over all subtasks of a metric in the group "sampling". */
  public static double sum(JobID job, String name) {
    List<Metric> metrics =
        ENTRIES.stream()
            .filter(entry -> job.toString().equals(entry.job()) && name.equals(entry.name()))
            .map(Entry::metric)
            .toList();
    assertThat(metrics).as("the metric %s", name).isNotEmpty();
    return metrics.stream()
        .mapToDouble(
            metric ->
                metric instanceof Counter counter
                    ? counter.getCount()
                    : ((Number) ((Gauge<?>) metric).getValue()).doubleValue())
        .sum();
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    String identifier = group.getMetricIdentifier(name);
    int start = identifier.lastIndexOf(GROUP);
    if (start >= 0) {
      String inGroup = identifier.substring(start + GROUP.length());
      ENTRIES.add(new Entry(group.getAllVariables().get("<job_id>"), inGroup, metric));
    }
  }

  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return this;
  }

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {}
}
