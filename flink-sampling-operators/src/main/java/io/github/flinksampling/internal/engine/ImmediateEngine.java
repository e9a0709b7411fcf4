package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;

/**
 * Samples on arrival with the probabilities that the user gives.
 *
 * @param <T> the type of the records
 */
@Internal
public class ImmediateEngine<T> extends ArrivalEngine<T> implements ArrivalEngine.Rate<T> {
  private static final long serialVersionUID = 1L;

  private final String signature;
  private final Inclusion<? super T> inclusion;

  public ImmediateEngine(ImmediateMethod method, Inclusion<? super T> inclusion) {
    super(method);
    this.signature = method.signature();
    this.inclusion = inclusion;
  }

  @Override
  public String signature() {
    return signature;
  }

  @Override
  public double probabilityOf(T record, Host host) {
    return Checks.probability(inclusion.probabilityOf(record));
  }

  @Override
  Rate<T> rate(long[] words, int parts) {
    return this;
  }

  @Override
  int samplerWords(long[] words) {
    return words.length;
  }
}
