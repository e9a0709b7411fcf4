package io.github.flinksampling.sql;

import java.math.BigDecimal;

/**
 * Warns once of a probability or weight that an integer division may have turned into 0. It cannot
 * be refused: by the time it is known, it looks like a 0 that was meant.
 */
final class ZeroWarning {
  private final String function;
  private boolean warned;

  ZeroWarning(String function) {
    this.function = function;
  }

  void check(Number value) {
    if (!warned && isInteger(value) && value.doubleValue() == 0) {
      warned = true;
      Warnings.log(
          function,
          "a probability or weight is 0, so its row is never selected. In SQL, 1/100 is the"
              + " integer 0: write 0.01 or 1e0/100.");
    }
  }

  private static boolean isInteger(Number value) {
    return !(value instanceof Double || value instanceof Float || value instanceof BigDecimal);
  }
}
