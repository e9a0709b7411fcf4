package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.core.internal.Internal;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The current key's {@code MapState}. It declares no exceptions, as the core samplers that reach it
 * do not. A value that is changed in place must be put again.
 */
@Internal
public interface KeyMap<P, V> {
  @Nullable V get(P place);

  void put(P place, V value);

  void remove(P place);

  /** In any order. The action must not reach state. */
  void forEach(BiConsumer<P, V> action);

  void clear();

  /** Chooses the map that later calls mean, if the state has one for each pane. */
  void usePane(long pane);
}
