package io.github.flinksampling.core;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column that you group by: one of a sampler's {@link Dimensions}, or that of an estimate's
 * groups.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
@FunctionalInterface
public interface Dimension<T> extends Serializable {
  /**
   * The record's value, which may be null. Text, numbers, enums, UUIDs and times are the fastest.
   * Arrays and lists are told apart by their elements, and anything else by its {@code toString()}.
   */
  @Nullable Object of(T record);
}
