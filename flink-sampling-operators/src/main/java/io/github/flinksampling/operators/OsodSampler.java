package io.github.flinksampling.operators;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.HasInclusionProbability;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.deferred.DeferredMethod;
import io.github.flinksampling.core.deferred.Osod;
import io.github.flinksampling.core.deferred.OsodWindow;

/**
 * Samples each key with {@link Osod}, in the shortest windows unless others are given. A record
 * costs a few state accesses, however long the window. The window may change across a savepoint.
 *
 * @param <K> the type of the keys
 * @param <T> the type of the records
 */
public final class OsodSampler<K, T> extends DeferredFunction<K, T> {
  private static final long serialVersionUID = 1L;

  /** For records that implement {@link HasInclusionProbability}. Leave the parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public OsodSampler(T... reified) {
    this(OsodWindow.shortest(), new OwnProbability<>(reified), reified);
  }

  /** With a function that gives each record's probability. Leave the last parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public OsodSampler(Inclusion<T> inclusion, T... reified) {
    this(OsodWindow.shortest(), inclusion, reified);
  }

  /** With windows, for records that know their probability. Leave the last parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public OsodSampler(OsodWindow window, T... reified) {
    this(window, new OwnProbability<>(reified), reified);
  }

  /** With windows and a function that gives the probability. Leave the last parameter empty. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public OsodSampler(OsodWindow window, Inclusion<T> inclusion, T... reified) {
    super(DeferredMethod.osod(window), inclusion, BalancingVariables.none(), reified);
  }
}
