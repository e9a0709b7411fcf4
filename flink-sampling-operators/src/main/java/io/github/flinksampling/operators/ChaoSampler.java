package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.reservoir.ReservoirMethod;

/**
 * Keeps a sample of fixed size per key with a {@link ChaoReservoir}.
 *
 * <pre>{@code
 * keyed.process(new ChaoSampler<>(100, Flight::miles).withPeriod(Duration.ofHours(1)))
 * }</pre>
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public final class ChaoSampler<K, T> extends ReservoirFunction<K, T> {
  private static final long serialVersionUID = 1L;

  /**
   * A uniform sample. Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public ChaoSampler(int size, T... reified) {
    super(ReservoirMethod.chao(size), record -> 1, BalancingVariables.none(), reified);
  }

  /**
   * A sample with probabilities min(1, tau &middot; weight). Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public ChaoSampler(int size, Measure<T> weight, T... reified) {
    super(ReservoirMethod.chao(size), weight, BalancingVariables.none(), reified);
  }
}
