package io.github.flinksampling.internal;

import org.apache.flink.metrics.Gauge;

/**
 * The share of its input that a subtask is keeping: a moving mean of the latest probabilities. The
 * budget's own factor would not do, since it differs from key to key and is unbounded while
 * everything is kept.
 */
final class RateGauge implements Gauge<Double> {
  private static final double SMOOTHING = 1.0 / 100;

  private double probabilities;
  private double records;

  void add(double probability) {
    probabilities += SMOOTHING * (probability - probabilities);
    records += SMOOTHING * (1 - records);
  }

  @Override
  public Double getValue() {
    return records == 0 ? 1 : Math.min(1, probabilities / records);
  }
}
