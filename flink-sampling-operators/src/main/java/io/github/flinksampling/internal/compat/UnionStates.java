package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.jspecify.annotations.Nullable;

/**
 * Union state that earlier releases stored. Flink would go on checkpointing it, grown by a factor
 * of the parallelism at each restore, and would decline to once some subtasks have finished.
 */
@Internal
public final class UnionStates {
  private UnionStates() {}

  /** Reads the state and removes it; null if there is none. */
  public static <V> @Nullable Iterable<V> take(
      OperatorStateStore store, ListStateDescriptor<V> descriptor) throws Exception {
    if (!store.getRegisteredStateNames().contains(descriptor.getName())) {
      return null;
    }
    Iterable<V> values = store.getUnionListState(descriptor).get();
    // Flink has no call for this, but the set of names is a view of the states.
    store.getRegisteredStateNames().remove(descriptor.getName());
    return values;
  }
}
