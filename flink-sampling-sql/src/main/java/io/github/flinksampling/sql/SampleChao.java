package io.github.flinksampling.sql;

import io.github.flinksampling.core.reservoir.ReservoirMethod;

/**
 * {@code SAMPLE_CHAO(size, weight, column, ...)}: a sample of fixed size from each group, with
 * probabilities in proportion to the weight, by Chao's reservoir (1982). Holds {@code size} rows.
 *
 * <p>Refuses updating input, a size outside 1 to 10,000,000 or not the same within a group, and a
 * weight that is negative or not finite.
 */
public final class SampleChao extends ReservoirAggregate {
  static final String NAME = "SAMPLE_CHAO";
  private static final long serialVersionUID = 1L;

  @Override
  String name() {
    return NAME;
  }

  @Override
  ReservoirMethod method(int size) {
    return ReservoirMethod.chao(size);
  }
}
