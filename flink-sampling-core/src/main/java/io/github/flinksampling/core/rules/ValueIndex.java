package io.github.flinksampling.core.rules;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A map from the values that rules name, in which a record's value is found whatever its type. */
final class ValueIndex<V> {
  private static final BigDecimal LEAST_LONG = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal MOST_LONG = BigDecimal.valueOf(Long.MAX_VALUE);

  /** Most values are not there, and an empty bucket says so soonest. */
  private static final float LOAD = 0.125f;

  private final HashMap<String, V> byText = new HashMap<>(16, LOAD);

  /** By a {@code Long} where the number is one, and else by a {@code BigDecimal}. */
  private final HashMap<Number, V> byNumber = new HashMap<>(16, LOAD);

  /** Changes what a value maps to, which is null at first. */
  void update(String value, UnaryOperator<@Nullable V> change) {
    byText.put(value, change.apply(byText.get(value)));
    Number number = keyOf(value);
    if (number != null) {
      byNumber.put(number, change.apply(byNumber.get(number)));
    }
  }

  @Nullable V get(Object value) {
    if (value instanceof String) {
      return byText.get(value);
    }
    if (value instanceof Long) {
      return byNumber.get(value);
    }
    return getOther(value);
  }

  private @Nullable V getOther(Object value) {
    String text = Values.textOf(value);
    Number number = value instanceof Number ? keyOf(text) : null;
    return number == null ? byText.get(text) : byNumber.get(number);
  }

  private static @Nullable Number keyOf(String text) {
    BigDecimal number = Values.exactly(text);
    if (number != null
        && number.scale() <= 0
        && number.compareTo(LEAST_LONG) >= 0
        && number.compareTo(MOST_LONG) <= 0) {
      return number.longValue();
    }
    return number;
  }
}
