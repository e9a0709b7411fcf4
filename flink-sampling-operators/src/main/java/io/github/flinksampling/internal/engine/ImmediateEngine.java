package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;

/** Samples on arrival with the probabilities that the user gives. */
@Internal
public class ImmediateEngine<T> extends ArrivalEngine<T> implements ArrivalEngine.Rate<T> {
  private static final long serialVersionUID = 1L;

  private final Inclusion<? super T> inclusion;

  public ImmediateEngine(ImmediateMethod method, Inclusion<? super T> inclusion) {
    this(method, inclusion, "");
  }

  ImmediateEngine(ImmediateMethod method, Inclusion<? super T> inclusion, String scope) {
    super(method, method.signature() + scope, inclusion);
    this.inclusion = inclusion;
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
