package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.reservoir.PivotalReservoir;
import io.github.flinksampling.core.reservoir.ReservoirMethod;

/**
 * Keeps a sample of fixed size per key with a {@link PivotalReservoir}, which spreads it evenly
 * over the key's records. Holds up to 4n + 1 records per key.
 *
 * <pre>{@code
 * keyed.process(new PivotalReservoirSampler<>(100, Flight::miles).withPeriod(Duration.ofHours(1)))
 * }</pre>
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 * @since 0.2.0
 */
public final class PivotalReservoirSampler<K, T> extends ReservoirFunction<K, T> {
  private static final long serialVersionUID = 1L;

  /**
   * A sample with equal probabilities. Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public PivotalReservoirSampler(int size, T... reified) {
    this(size, record -> 1, reified);
  }

  /**
   * A sample with probabilities min(1, tau &middot; weight). Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public PivotalReservoirSampler(int size, Measure<T> weight, T... reified) {
    super(ReservoirMethod.pivotal(size), weight, BalancingVariables.none(), reified);
  }
}
