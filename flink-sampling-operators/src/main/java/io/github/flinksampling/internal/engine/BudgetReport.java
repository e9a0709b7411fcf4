package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.runtime.SamplingMetrics;

/** Tells the metrics and the log how a budget fares, for a key or for one of so many subtasks. */
final class BudgetReport {
  static final String CURE_WITHOUT_APPLY_TO_ALL =
      " Use a lower parallelism, or a larger target over a longer period.";

  static final String CURE =
      " Use applyToAll, a lower parallelism, or a larger target over a longer period.";

  private final long target;
  private final int parts;
  private final String cure;
  private boolean warned;

  BudgetReport(long target, int parts) {
    this(target, parts, CURE);
  }

  BudgetReport(long target, int parts, String cure) {
    this.cure = cure;
    this.target = target;
    this.parts = parts;
  }

  double targetOfPart() {
    return (double) target / parts;
  }

  void add(double probability, double overspent, boolean tooSmall, SamplingMetrics metrics) {
    metrics.budgeted(probability, overspent);
    if (parts > 1 && tooSmall && !warned) {
      warned = true;
      Warnings.log(Budget.tooSmall(target, parts) + cure);
    }
  }
}
