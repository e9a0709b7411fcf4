package io.github.flinksampling.core.estimate;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Says which group a record belongs to, for {@link Estimator#groupedBy}.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
@FunctionalInterface
public interface Grouping<T> extends Serializable {
  /**
   * The record's key. A group is named by its key's {@code toString()}, or by an array's elements.
   * Keys with the same text are one group.
   */
  @Nullable Object of(T record);
}
