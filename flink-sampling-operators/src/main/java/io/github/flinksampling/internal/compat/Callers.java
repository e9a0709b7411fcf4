package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.util.function.Predicate;
import org.apache.flink.api.java.ClosureCleaner;

/** Flink does not tell a function or a type on whose behalf it is called, but the stack does. */
@Internal
public final class Callers {
  private Callers() {}

  /** To be called from {@code setOutputType}, so that the job is refused while it is built. */
  public static void refuseAsyncState() {
    if (any(
        frame -> frame.getClassName().startsWith("org.apache.flink.runtime.asyncprocessing."))) {
      throw new UnsupportedOperationException(
          "The samplers do not support async state. Remove enableAsyncState() from the keyed stream"
              + " that is sampled; other operators of the job may keep it.");
    }
  }

  /**
   * Whether a function is being serialized only as the test that each {@code process(..)} makes.
   */
  static boolean isCheckingSerializability() {
    return any(
        frame ->
            frame.getMethodName().equals("ensureSerializable")
                && frame.getClassName().equals(ClosureCleaner.class.getName()));
  }

  /** Whether the job is running, rather than being built. */
  public static boolean isInATask() {
    return any(frame -> frame.getClassName().equals("org.apache.flink.runtime.taskmanager.Task"));
  }

  private static boolean any(Predicate<StackWalker.StackFrame> test) {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(test));
  }
}
