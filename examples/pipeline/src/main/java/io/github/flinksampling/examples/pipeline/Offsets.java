package io.github.flinksampling.examples.pipeline;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** How far the Kafka sources of this process's latest cluster have read, by their metrics. */
public final class Offsets implements MetricReporterFactory, MetricReporter {
  private record Partition(String topic, String number) {}

  /** Static, as Flink creates the reporter. After a restart a new gauge replaces the old one. */
  private static final Map<Partition, Gauge<?>> GAUGES = new ConcurrentHashMap<>();

  /** A restarted source leaves a partition out until it reads from it again. */
  static long messagesRead(String... topics) {
    return GAUGES.entrySet().stream()
        .filter(gauge -> List.of(topics).contains(gauge.getKey().topic()))
        .mapToLong(gauge -> ((Number) gauge.getValue().getValue()).longValue() + 1)
        .sum();
  }

  static long requestsRead() {
    return messagesRead("requests", "errors");
  }

  @Override
  public MetricReporter createMetricReporter(Properties settings) {
    return this;
  }

  @Override
  public void open(MetricConfig settings) {
    GAUGES.clear();
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    if (name.equals("currentOffset") && metric instanceof Gauge<?> gauge) {
      String topic = group.getAllVariables().get("<topic>");
      String number = group.getAllVariables().get("<partition>");
      if (topic != null && number != null) {
        GAUGES.put(new Partition(topic, number), gauge);
      }
    }
  }

  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

  @Override
  public void close() {}
}
