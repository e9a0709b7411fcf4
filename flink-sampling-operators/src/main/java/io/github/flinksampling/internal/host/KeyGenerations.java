package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;

/**
 * Counts the times that a subtask has forgotten a key. The count goes into the seed of each new
 * key, so a key that comes back draws afresh although nothing of it was kept. After a restore every
 * subtask goes on from the greatest count, since the key may have moved.
 */
@Internal
public final class KeyGenerations {
  private final ListState<Long> state;
  private long current;

  public KeyGenerations(OperatorStateStore store) throws Exception {
    state = store.getUnionListState(new ListStateDescriptor<>("lives", Types.LONG));
    for (long count : state.get()) {
      if (count <= 0) {
        throw new CorruptStateException("the number of expired keys is " + count);
      }
      current = Math.max(current, count);
    }
  }

  public long current() {
    return current;
  }

  /** A key has been forgotten. */
  public void next() {
    current++;
  }

  public void snapshot() throws Exception {
    state.update(current == 0 ? List.of() : List.of(current));
  }
}
