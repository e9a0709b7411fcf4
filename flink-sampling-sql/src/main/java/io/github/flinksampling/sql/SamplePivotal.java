package io.github.flinksampling.sql;

import io.github.flinksampling.core.reservoir.ReservoirMethod;

/**
 * {@code SAMPLE_PIVOTAL(size, weight, column, ...)}: the probabilities of {@link SampleChao}, with
 * the sample spread evenly over the rows in their order of arrival, by Tillé's block reservoir
 * (2019). Holds up to four times {@code size} rows, and refuses what {@link SampleChao} does.
 */
public final class SamplePivotal extends ReservoirAggregate {
  static final String NAME = "SAMPLE_PIVOTAL";
  private static final long serialVersionUID = 1L;

  @Override
  String name() {
    return NAME;
  }

  @Override
  ReservoirMethod method(int size) {
    return ReservoirMethod.pivotal(size);
  }
}
