package io.github.flinksampling.internal.runtime.cache;

import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.function.ThrowingRunnable;
import org.jspecify.annotations.Nullable;

/** A map that goes straight to the state backend. */
final class BackendMap<P, V> implements KeyMap<P, V> {
  private final MapState<P, V> state;

  private final LongConsumer paneChooser;

  BackendMap(MapState<P, V> state, LongConsumer paneChooser) {
    this.state = state;
    this.paneChooser = paneChooser;
  }

  @Override
  public @Nullable V get(P place) {
    try {
      return state.get(place);
    } catch (Exception e) {
      throw unchecked(e);
    }
  }

  @Override
  public void put(P place, V value) {
    reach(() -> state.put(place, value));
  }

  @Override
  public void remove(P place) {
    reach(() -> state.remove(place));
  }

  @Override
  public void forEach(BiConsumer<P, V> action) {
    reach(() -> state.entries().forEach(entry -> action.accept(entry.getKey(), entry.getValue())));
  }

  @Override
  public void clear() {
    state.clear();
  }

  @Override
  public void usePane(long pane) {
    paneChooser.accept(pane);
  }

  /** State may throw anything, but the core samplers that reach it declare nothing. */
  static void reach(ThrowingRunnable<Exception> access) {
    try {
      access.run();
    } catch (Exception e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Exception e) {
    return e instanceof RuntimeException
        ? (RuntimeException) e
        : new FlinkRuntimeException("Cannot reach a sampler's state", e);
  }
}
