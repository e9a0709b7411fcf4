package io.github.flinksampling.core.rules;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a dimension's value as the text or the number that a rule compares. */
final class Values {
  /** Short, so that no text takes long to read. */
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,100}(\\.\\d{0,100})?|\\.\\d{1,100})([eE][+-]?\\d{1,3})?");

  private Values() {}

  static String textOf(Object value) {
    return value instanceof Enum ? ((Enum<?>) value).name() : value.toString();
  }

  /** NaN if it is none. */
  static double numberOf(Object value) {
    // A float's own double is not the number that it prints as.
    return value instanceof Number && !(value instanceof Float)
        ? ((Number) value).doubleValue()
        : parsed(textOf(value));
  }

  private static double parsed(String text) {
    return NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  /** The number that a text spells, in a form that equal numbers share; null if there is none. */
  static @Nullable BigDecimal exactly(String text) {
    return NUMBER.matcher(text).matches() ? new BigDecimal(text).stripTrailingZeros() : null;
  }
}
