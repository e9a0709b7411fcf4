package io.github.flinksampling.internal.host;

import org.apache.flink.api.common.state.OperatorStateStore;

/**
 * Union state that an operator has inherited and does not keep. Flink would go on checkpointing it,
 * grown by a factor of the parallelism at each restore, and would decline to once some subtasks
 * have finished.
 */
final class UnionStates {
  /** Release 0.1.0's counts of expired keys. */
  static final String LIVES = "lives";

  static final String WATERMARKS = "watermarks";

  private UnionStates() {}

  /** Flink has no call for this, but the set of names is a view of the states. */
  static void drop(OperatorStateStore store, String... names) {
    for (String name : names) {
      if (store.getRegisteredStateNames().contains(name)) {
        store.getRegisteredStateNames().remove(name);
      }
    }
  }
}
