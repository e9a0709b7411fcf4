package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.HasFunctions;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Reflection;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.functions.DefaultOpenContext;
import org.apache.flink.api.common.functions.RichFunction;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/**
 * Gives the user's functions the life that Flink gives its own: rich ones are opened and closed.
 */
@Internal
public final class UserFunctions implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Each once, however many uses it has. */
  private final ArrayList<RichFunction> rich = new ArrayList<>();

  private transient int opened;

  /** Readies a function for a job. The name is for the messages that refuse it. */
  public static <F> F cleaned(F function, String name) {
    for (Object part : partsOf(Objects.requireNonNull(function, name))) {
      if (part instanceof CheckpointedFunction) {
        throw new IllegalArgumentException(
            part.getClass().getName()
                + " is a CheckpointedFunction, but as '"
                + name
                + "' it would get no checkpoints. Run it in a map(..) of its own: before a sampler,"
                + " put its result in the record; after one, return sampled.withValue(..).");
      }
      Reflection.cleanClosure(part);
    }
    return function;
  }

  private static List<?> partsOf(Object function) {
    if (!(function instanceof HasFunctions)) {
      return List.of(function);
    }
    List<Object> parts = new ArrayList<>();
    ((HasFunctions) function).functions().forEach(part -> parts.addAll(partsOf(part)));
    return parts;
  }

  @SuppressWarnings("ReferenceEquality") // Equal functions still have fields of their own.
  public UserFunctions add(Object function) {
    for (Object part : partsOf(function)) {
      if (part instanceof RichFunction && rich.stream().noneMatch(known -> known == part)) {
        rich.add((RichFunction) part);
      }
    }
    return this;
  }

  public boolean needOpening() {
    return !rich.isEmpty();
  }

  public void open(RuntimeContext context) throws Exception {
    while (opened < rich.size()) {
      RichFunction function = rich.get(opened++);
      function.setRuntimeContext(context);
      function.open(DefaultOpenContext.INSTANCE);
    }
  }

  /** Closes all that were opened, even if some fail. */
  public void close() throws Exception {
    if (opened > 0) {
      try {
        rich.get(--opened).close();
      } finally {
        close();
      }
    }
  }
}
