package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.runtime.Engine;
import java.util.Objects;

/** What a sliding-window sampler draws from each window. Immutable. */
@Internal
public final class WindowEngine<T> extends Engine {
  private static final long serialVersionUID = 1L;

  public final ReservoirMethod method;
  public final Clock clock;
  public final Panes panes;
  private final Measure<? super T> weight;
  public final BalancingVariables<? super T> variables;

  /** What moves a window forward. */
  public enum Clock {
    EVENT_TIME("event time"),
    PROCESSING_TIME("processing time"),
    COUNT("records");

    /** Part of the stored signature. */
    final String label;

    Clock(String label) {
      this.label = label;
    }
  }

  public WindowEngine(
      ReservoirMethod method,
      Measure<? super T> weight,
      BalancingVariables<? super T> variables,
      Clock clock,
      Panes panes) {
    super(
        method.signature() + " over " + clock.label + ", " + panes.signature(), weight, variables);
    this.method = method;
    this.weight = weight;
    this.variables = variables;
    this.clock = clock;
    this.panes = panes;
  }

  public double weightOf(T record) {
    return Checks.weight(weight.of(Objects.requireNonNull(record, "A record is null")));
  }
}
