package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.reservoir.BalancedReservoir;
import io.github.flinksampling.core.reservoir.ReservoirMethod;

/**
 * Keeps a sample of fixed size n per key with a {@link BalancedReservoir}, so that the key's sample
 * reproduces the totals of p variables. Holds about 2n + p records per key. A record with a
 * variable that is not finite is invalid.
 *
 * <pre>{@code
 * keyed.process(new BalancedSampler<>(500, BalancingVariables.of("miles", Flight::miles)))
 * }</pre>
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public final class BalancedSampler<K, T> extends ReservoirFunction<K, T> {
  private static final long serialVersionUID = 1L;

  /**
   * A sample with equal probabilities. Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public BalancedSampler(int size, BalancingVariables<T> variables, T... reified) {
    this(size, record -> 1, variables, reified);
  }

  /**
   * A sample with probabilities min(1, tau &middot; weight). Leave the last parameter empty.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000
   */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public BalancedSampler(
      int size, Measure<T> weight, BalancingVariables<T> variables, T... reified) {
    super(ReservoirMethod.balanced(size, variables.names().size()), weight, variables, reified);
  }
}
