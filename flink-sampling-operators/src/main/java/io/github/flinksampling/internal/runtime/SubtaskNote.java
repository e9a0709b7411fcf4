package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.internal.types.RecordTypes;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.SubtaskWordsSerializer;
import java.util.Arrays;
import java.util.Map;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.jspecify.annotations.Nullable;

/**
 * A few words that a subtask keeps across restores. Each restored subtask gets those of one earlier
 * subtask: its own, unless the job was rescaled or it had finished. They are in broadcast state,
 * because Flink declines to checkpoint union state once some subtasks of an operator have finished.
 *
 * <p>An entry has the words, then the subtask's index and the parallelism.
 */
@Internal
public final class SubtaskNote {
  private final BroadcastState<String, long[]> state;
  private final TaskInfo task;
  private final String signature;

  /** Null if there was no note. */
  long @Nullable [] entry;

  /** Refuses a note that was stored under another signature. */
  public SubtaskNote(OperatorStateStore store, TaskInfo task, String name, String signature)
      throws Exception {
    this.task = task;
    this.signature = signature;
    state =
        store.getBroadcastState(
            new MapStateDescriptor<>(
                name, RecordTypes.serializerOf(Types.STRING), new SubtaskWordsSerializer()));
    for (Map.Entry<String, long[]> stored : state.immutableEntries()) {
      Fields.checkSignature(stored.getKey(), signature);
      entry = stored.getValue();
    }
  }

  /** Null if there was no note. */
  public @Nullable Words restored(int words) {
    return entry == null ? null : new Words(entry, words + 2);
  }

  /** The words of a note whose length varies; null if there was none. */
  public long @Nullable [] restored() {
    return entry == null ? null : Arrays.copyOf(entry, Math.max(0, entry.length - 2));
  }

  /** Whether the restored note, if any, was another subtask's. */
  public boolean moved() {
    if (entry == null) {
      return true;
    }
    Words place =
        new Words(Arrays.copyOfRange(entry, Math.max(0, entry.length - 2), entry.length), 2);
    int index = place.nextInt("the subtask index", 0, Short.MAX_VALUE);
    int parallelism = place.nextInt("the parallelism", index + 1, Short.MAX_VALUE + 1);
    return index != task.getIndexOfThisSubtask()
        || parallelism != task.getNumberOfParallelSubtasks();
  }

  /** Returns the entry. */
  public long[] store(long... words) throws Exception {
    long[] stored = Arrays.copyOf(words, words.length + 2);
    stored[words.length] = task.getIndexOfThisSubtask();
    stored[words.length + 1] = task.getNumberOfParallelSubtasks();
    state.put(signature, stored);
    return stored;
  }
}
