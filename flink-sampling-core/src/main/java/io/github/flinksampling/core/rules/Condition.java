package io.github.flinksampling.core.rules;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Rule}'s test of one dimension. It has {@link #oneOf}, or a {@link #prefix}, or one or
 * both ends of a range. A null value passes no test.
 *
 * @since 0.3.0
 */
public final class Condition implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The name of one of the sampler's dimensions. */
  public String dimension = "";

  /**
   * The value must equal one of these. A number is compared as a number, an enum by its name, and
   * anything else by its {@code toString()}, in which case matters.
   */
  public String @Nullable [] oneOf;

  /** The value's text must start with this. */
  public @Nullable String prefix;

  /** The value must be a number, or the text of one, and no less than this. */
  public @Nullable Double atLeast;

  /** The value must be a number, or the text of one, and less than this. */
  public @Nullable Double below;

  /** For mappers. */
  public Condition() {}

  private List<@Nullable Object> fields() {
    return Arrays.asList(
        dimension, oneOf == null ? null : Arrays.asList(oneOf), prefix, atLeast, below);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Condition && fields().equals(((Condition) other).fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  @Override
  public String toString() {
    return dimension
        + (oneOf == null ? "" : " one of " + Arrays.toString(oneOf))
        + (prefix == null ? "" : " starts with " + prefix)
        + (atLeast == null ? "" : " at least " + atLeast)
        + (below == null ? "" : " below " + below);
  }
}
