package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a runtime needs to know of the engine that it serves. Immutable. */
@Internal
public abstract class Engine implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Stored with the state, which only an engine of the same signature may restore. */
  public final String signature;

  final ArrayList<Object> functions = new ArrayList<>();

  /** The functions are the user's, as they were given. */
  protected Engine(String signature, @Nullable Object... functions) {
    this.signature = signature;
    Stream.of(functions).filter(Objects::nonNull).forEach(this.functions::add);
  }

  /** Adds the metrics that only this engine has. */
  protected void addMetrics(SamplingMetrics metrics) {}
}
