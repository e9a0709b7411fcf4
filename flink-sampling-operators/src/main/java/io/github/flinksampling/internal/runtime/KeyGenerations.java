package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.internal.compat.UnionStates;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.jspecify.annotations.Nullable;

/**
 * Counts the times that a subtask has forgotten a key. The count goes into the seed of each new
 * key, so a key that comes back draws afresh although nothing of it was kept.
 *
 * <p>After a rescale a key may come back in a subtask that never saw it expire. So if any key can
 * have expired by then, each subtask jumps to a count that none has had. Otherwise the count stays
 * 0, and the seeded output is the same at any parallelism.
 *
 * <p>The words are the count, when the job first ran with an expiry, and its shortest expiry.
 */
@Internal
public final class KeyGenerations {
  private static final String NAME = "generations";

  /** Allows for subtasks that started earlier, or whose clocks are ahead. */
  private static final long MARGIN_MILLIS = 60_000;

  private final @Nullable SubtaskNote note;
  long current;
  private long firstStart = System.currentTimeMillis();
  private long shortestExpiry;

  KeyGenerations(OperatorStateStore store, TaskInfo task, long expiryMillis) throws Exception {
    shortestExpiry = expiryMillis == 0 ? Long.MAX_VALUE : expiryMillis;
    Iterable<Long> counts = takeVersion1(store);
    if (counts != null) {
      readVersion1(counts);
    }
    boolean needed =
        expiryMillis > 0 || current != 0 || store.getRegisteredBroadcastStateNames().contains(NAME);
    note = needed ? new SubtaskNote(store, task, NAME, NAME) : null;
    Words words = note == null ? null : note.restored(3);
    if (note != null && words != null) {
      current = words.nextLong("the number of expired keys", Long.MIN_VALUE, Long.MAX_VALUE);
      long now = firstStart;
      firstStart = words.nextLong("the job's first start", 0, Long.MAX_VALUE / 2);
      shortestExpiry = Math.min(shortestExpiry, words.nextLong("the expiry", 1, Long.MAX_VALUE));
      if (note.moved() && (current != 0 || now - firstStart + MARGIN_MILLIS >= shortestExpiry)) {
        current = Seeds.lineageOf(current, task.getIndexOfThisSubtask());
      }
    }
  }

  /** Release 0.1.0 gave every subtask all the counts, and did not note when the job began. */
  static @Nullable Iterable<Long> takeVersion1(OperatorStateStore store) throws Exception {
    return UnionStates.take(store, new ListStateDescriptor<>("lives", Types.LONG));
  }

  private void readVersion1(Iterable<Long> counts) {
    for (long count : counts) {
      if (count <= 0) {
        throw new CorruptStateException("the number of expired keys is " + count);
      }
      current = Math.max(current, count);
    }
    firstStart = 0;
  }

  /** A key has been forgotten. */
  public void next() {
    current++;
  }

  /** For BATCH mode, in which no key comes back. */
  public void reset() {
    current = 0;
  }

  void snapshot() throws Exception {
    if (note != null) {
      note.store(current, firstStart, shortestExpiry);
    }
  }
}
