package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/** One subtask's metrics, in the group "sampling". They start from zero with each attempt. */
@Internal
public final class SamplingMetrics {
  public static final String LATE = "recordsLate";
  public static final String RESTAMPED = "resultsRestamped";
  static final String SEEN = "recordsSeen";
  static final String SELECTED = "recordsSelected";
  static final String INVALID = "recordsInvalid";
  private static final double SMOOTHING = 1.0 / 100;

  private final MetricGroup group;
  private final Map<String, Counter> counters = new HashMap<>();
  private final Set<String> warnings = new HashSet<>();
  private final Counter seen;
  private final Counter selected;
  private double probabilitySum;
  private double overspent;

  // Moving sums of about the last hundred records.
  private double recentProbabilities;
  private double recentRecords;

  SamplingMetrics(MetricGroup operatorGroup) {
    group = operatorGroup.addGroup("sampling");
    seen = counter(SEEN);
    selected = counter(SELECTED);
    counter(INVALID);
    gauge("probabilitySum", () -> probabilitySum);
  }

  /** Those of a source's deserializer, which count messages. */
  public static SamplingMetrics of(DeserializationSchema.InitializationContext context) {
    return new SamplingMetrics(context.getMetricGroup());
  }

  /** Reported from the first call on. */
  public Counter counter(String name) {
    return counters.computeIfAbsent(name, group::counter);
  }

  public void gauge(String name, Gauge<Double> gauge) {
    group.gauge(name, gauge);
  }

  /** A counter in the group of a rule. */
  Counter counter(String rule, String name) {
    return group.addGroup("rule", rule).counter(name);
  }

  /** For trouble that a subtask may meet with every record. */
  public void warnOnce(String message) {
    if (warnings.add(message)) {
      Warnings.log(message);
    }
  }

  /** A budget's own factor would not do: it differs from key to key, and can be unbounded. */
  public void reportBudget() {
    gauge("overspent", () -> overspent);
    gauge("rate", () -> recentRecords == 0 ? 1 : Math.min(1, recentProbabilities / recentRecords));
  }

  /** Notes a probability that a budget has given, and how much of it lay past the target. */
  public void budgeted(double probability, double pastTarget) {
    overspent += pastTarget;
    recentProbabilities += SMOOTHING * (probability - recentProbabilities);
    recentRecords += SMOOTHING * (1 - recentRecords);
  }

  public void seen(long records) {
    seen.inc(records);
  }

  public void offered(double probability) {
    probabilitySum += probability;
  }

  public void invalid() {
    counter(INVALID).inc();
  }

  public void selected() {
    selected.inc();
  }

  /** The probabilities behind a sample of fixed size sum to that size. */
  public void emitted(Sample<?> sample) {
    selected.inc(sample.size());
    probabilitySum += sample.size();
  }
}
