package io.github.flinksampling.testing;

import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.UserCodeClassLoader;

/** Opens a schema outside a job. */
public record SchemaContext(MetricGroup metrics)
    implements DeserializationSchema.InitializationContext {
  @Override
  public MetricGroup getMetricGroup() {
    return metrics;
  }

  @Override
  public UserCodeClassLoader getUserCodeClassLoader() {
    return null;
  }
}
