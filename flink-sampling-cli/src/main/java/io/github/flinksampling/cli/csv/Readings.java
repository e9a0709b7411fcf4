package io.github.flinksampling.cli.csv;

import org.jspecify.annotations.Nullable;

/**
 * What a cell means under each of the two ways of a {@link Notation}; null where it does not fit.
 *
 * @param <V> the type of the values
 */
record Readings<V>(@Nullable V first, @Nullable V second) {
  enum Way {
    FIRST,
    SECOND
  }

  static <V> Readings<V> certain(@Nullable V value) {
    return new Readings<>(value, value);
  }

  @Nullable V under(Way way) {
    return way == Way.FIRST ? first : second;
  }

  /** Either reading; null if the cell fits neither way. */
  @Nullable V any() {
    return first != null ? first : second;
  }

  boolean isAmbiguous() {
    return first != null && second != null && !first.equals(second);
  }

  /** Null unless the cell fits exactly one way. */
  @Nullable Way onlyWay() {
    if ((first == null) == (second == null)) {
      return null;
    }
    return first != null ? Way.FIRST : Way.SECOND;
  }
}
