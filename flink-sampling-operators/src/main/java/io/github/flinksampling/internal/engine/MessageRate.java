package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The probability of a message that has not been parsed: a constant, or a budget's. */
@Internal
public final class MessageRate implements Serializable {
  /** Stands for the time of a message that has none. */
  public static final long NOW = -1;

  private static final long serialVersionUID = 1L;

  private final double rateOrTarget;
  private final @Nullable Duration period;

  private MessageRate(double rateOrTarget, @Nullable Duration period) {
    this.rateOrTarget = rateOrTarget;
    this.period = period;
  }

  public static MessageRate constant(double rate) {
    return new MessageRate(Checks.probability(rate), null);
  }

  public static MessageRate budget(long target, Duration period) {
    Checks.inRange("The target", target, 1, Limits.MAX_TARGET);
    Checks.millis("The period", period);
    return new MessageRate((double) target, period);
  }

  public void addMetrics(SamplingMetrics metrics) {
    if (period != null) {
      metrics.reportBudget();
    }
  }

  /** Starts a run of messages. The function takes each one's time, and gives its probability. */
  public LongToDoubleFunction start(SamplingMetrics metrics) {
    if (period == null) {
      return time -> rateOrTarget;
    }
    Budget budget = new Budget(rateOrTarget, period);
    return time -> {
      double probability = budget.probabilityOf(time < 0 ? System.currentTimeMillis() : time, 1);
      metrics.budgeted(probability, budget.overspent());
      return probability;
    };
  }
}
