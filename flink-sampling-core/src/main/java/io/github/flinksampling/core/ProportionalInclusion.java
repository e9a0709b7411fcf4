package io.github.flinksampling.core;

import io.github.flinksampling.core.internal.HasFunctions;
import java.util.List;

/** min(1, tau * weight). */
final class ProportionalInclusion<T> implements Inclusion<T>, HasFunctions {
  private static final long serialVersionUID = 1L;

  private final Measure<T> weight;
  private final double tau;

  ProportionalInclusion(Measure<T> weight, double tau) {
    this.weight = weight;
    this.tau = tau;
  }

  @Override
  public List<?> functions() {
    return List.of(weight);
  }

  @Override
  public double probabilityOf(T record) {
    return Probabilities.atRate(weight.of(record), tau);
  }
}
