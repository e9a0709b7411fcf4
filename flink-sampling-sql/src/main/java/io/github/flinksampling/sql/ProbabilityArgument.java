package io.github.flinksampling.sql;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Checks;
import java.math.BigDecimal;
import org.apache.flink.table.types.inference.CallContext;
import org.jspecify.annotations.Nullable;

/** Reads the probabilities that one call of a sampler is given. */
final class ProbabilityArgument {
  private final String function;
  private boolean warned;

  ProbabilityArgument(String function) {
    this.function = function;
  }

  static void check(CallContext call, int position) {
    Arguments.requireNumeric("The probability", Arguments.type(call, position));
    Arguments.literal(call, position).ifPresent(p -> Checks.probability(p.doubleValue()));
  }

  /** NULL is 0: such a row is never selected. */
  double read(@Nullable Number value) {
    if (value == null) {
      return 0;
    }
    double probability = value.doubleValue();
    if (probability == 0 && isInteger(value) && !warned) {
      warned = true;
      warnOfZero(function);
    }
    try {
      return Checks.probability(probability);
    } catch (InvalidValueException e) {
      throw new InvalidValueException(function + ": " + e.getMessage());
    }
  }

  static void warnOfZero(String function) {
    Warnings.log(
        function,
        "a probability is 0, which selects nothing. In SQL, 1/100 is the integer 0: write 0.01"
            + " or 1e0/100.");
  }

  private static boolean isInteger(Number value) {
    return !(value instanceof Double || value instanceof Float || value instanceof BigDecimal);
  }
}
