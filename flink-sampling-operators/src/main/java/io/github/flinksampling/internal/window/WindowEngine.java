package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.window.Panes;
import java.io.Serializable;
import java.util.Objects;

/**
 * What a sliding-window sampler draws from each window. Immutable.
 *
 * @param <T> the type of the records
 */
@Internal
public final class WindowEngine<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  final ReservoirMethod method;
  final WindowClock clock;
  final Panes panes;
  private final Measure<? super T> weight;
  private final BalancingVariables<? super T> variables;

  public WindowEngine(
      ReservoirMethod method,
      Measure<? super T> weight,
      BalancingVariables<? super T> variables,
      WindowClock clock,
      Panes panes) {
    this.method = method;
    this.weight = weight;
    this.variables = variables;
    this.clock = clock;
    this.panes = panes;
  }

  String signature() {
    return method.signature() + " over " + clock.label + ", " + panes.signature();
  }

  double weightOf(T record) {
    return Checks.weight(weight.of(Objects.requireNonNull(record, "A record is null")));
  }

  double[] variablesOf(T record) {
    return variables.valuesOf(record);
  }
}
