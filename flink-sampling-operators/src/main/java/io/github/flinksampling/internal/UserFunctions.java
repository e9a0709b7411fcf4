package io.github.flinksampling.internal;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.spatial.Coordinates;
import java.util.Objects;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.java.ClosureCleaner;

/**
 * Frees the user's anonymous classes of enclosing instances that they do not use. Flink's own pass
 * would miss them, since it skips inherited fields and does not look into lists.
 */
@Internal
public final class UserFunctions {
  private UserFunctions() {}

  /** The name is for the message that refuses null. */
  public static <F> F cleaned(F function, String name) {
    Objects.requireNonNull(function, name);
    if (function instanceof BalancingVariables) {
      ((BalancingVariables<?>) function).measures().forEach(measure -> cleaned(measure, name));
    } else if (function instanceof Coordinates) {
      ((Coordinates<?>) function).measures().forEach(measure -> cleaned(measure, name));
    } else {
      try {
        ClosureCleaner.clean(function, ExecutionConfig.ClosureCleanerLevel.RECURSIVE, false);
      } catch (RuntimeException uncleanable) {
        // If it cannot be serialized either, Flink says so when the function joins a job.
        return function;
      }
    }
    return function;
  }
}
