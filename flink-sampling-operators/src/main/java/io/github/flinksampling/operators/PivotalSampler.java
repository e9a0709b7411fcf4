package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.HasInclusionProbability;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.deferred.DeferredMethod;
import io.github.flinksampling.core.deferred.OrderedPivotal;

/**
 * Samples each key with {@link OrderedPivotal}, which holds one record at a time.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public final class PivotalSampler<K, T> extends DeferredFunction<K, T> {
  private static final long serialVersionUID = 1L;

  /** For records that implement {@link HasInclusionProbability}. Leave the parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public PivotalSampler(T... reified) {
    super(
        DeferredMethod.pivotal(),
        new OwnProbability<>(reified),
        BalancingVariables.none(),
        reified);
  }

  /** With a function that gives each record's probability. Leave the last parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public PivotalSampler(Inclusion<T> inclusion, T... reified) {
    super(DeferredMethod.pivotal(), inclusion, BalancingVariables.none(), reified);
  }
}
