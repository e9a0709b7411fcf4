package io.github.flinksampling.internal;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Internal;
import java.util.Objects;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** One subtask's metrics, in the group "sampling". They start from zero with each attempt. */
@Internal
public final class SamplingMetrics {
  private final MetricGroup group;
  private final Counter seen;
  private final Counter selected;
  private final Counter invalid;
  private final RateGauge rate = new RateGauge();
  private final Warnings warnings = new Warnings();
  private double probabilitySum;
  private @Nullable Counter late;
  private @Nullable Counter erased;
  private @Nullable Counter forgotten;

  public SamplingMetrics(MetricGroup operatorGroup) {
    group = operatorGroup.addGroup("sampling");
    seen = group.counter("recordsSeen");
    selected = group.counter("recordsSelected");
    invalid = group.counter("recordsInvalid");
    group.<Double, Gauge<Double>>gauge("probabilitySum", () -> probabilitySum);
  }

  /** For the metrics that only some samplers have. */
  public MetricGroup group() {
    return group;
  }

  public void reportLateRecords() {
    late = group.counter("recordsLate");
  }

  /** Counts late records, after {@link #reportLateRecords}. Logs the first that are not kept. */
  public void late(long records, boolean kept) {
    if (Objects.requireNonNull(late).getCount() == 0 && !kept) {
      Warnings.log(
          "Late records are left out of the samples. The metric sampling.recordsLate counts them;"
              + " withLateRecordsTo(..) keeps them.");
    }
    late.inc(records);
  }

  public void reportErasedThresholds() {
    erased = group.counter("thresholdsErased");
  }

  /** Counts a span, after {@link #reportErasedThresholds}. Logs the first. */
  public void erasedThreshold() {
    if (Objects.requireNonNull(erased).getCount() == 0) {
      Warnings.log(
          "A span goes on without a threshold: its own was malformed or false, another sampler came"
              + " first, or there is no room. If it was malformed or false, estimates leave out the"
              + " sampling upstream. The metric sampling.thresholdsErased counts such spans.");
    }
    erased.inc();
  }

  public void reportForgottenKeys() {
    forgotten = group.counter("keysForgotten");
  }

  /** Counts keys, after {@link #reportForgottenKeys}. */
  public void forgotKeys(int keys) {
    Objects.requireNonNull(forgotten).inc(keys);
  }

  public void reportRate() {
    group.gauge("rate", rate);
  }

  /** Notes a probability that a budget has given, and returns it. Logs its warning once. */
  public double budgeted(double probability, @Nullable String warning) {
    if (warning != null) {
      warnings.once(warning);
    }
    rate.add(probability);
    return probability;
  }

  public void seen() {
    seen.inc();
  }

  public void seen(long records) {
    seen.inc(records);
  }

  public void offered(double probability) {
    probabilitySum += probability;
  }

  public void selected() {
    selected.inc();
  }

  /** The probabilities behind a sample of fixed size sum to that size. */
  public void emitted(Sample<?> sample) {
    selected.inc(sample.size());
    probabilitySum += sample.size();
  }

  /** Counts a bad record, and returns where it goes; fails the job if it has nowhere to go. */
  public <T> OutputTag<T> invalid(InvalidValueException cause, @Nullable OutputTag<T> tag) {
    invalid.inc();
    if (tag == null) {
      throw new InvalidValueException(
          cause.getMessage()
              + ". To set such records aside instead of failing, use withInvalidRecordsTo(..).");
    }
    return tag;
  }
}
