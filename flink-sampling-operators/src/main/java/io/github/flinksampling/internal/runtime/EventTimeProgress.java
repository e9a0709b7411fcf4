package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.internal.compat.UnionStates;
import io.github.flinksampling.internal.stored.Times;
import io.github.flinksampling.state.SubtaskWordsSerializer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.runtime.state.ManagedInitializationContext;

/**
 * How far event time has come, across restores: Flink starts every subtask's watermark anew. The
 * final watermark does not count, since records and restores may follow it.
 *
 * <p>Subtasks can be at different watermarks. Any one of them is safe for stamping results, as no
 * watermark downstream is ahead of it. But to call a record late takes the least of those that had
 * this subtask's keys, or one that all subtasks shared. Union state would give every subtask all
 * entries, but it grows with the square of the parallelism, and Flink declines to checkpoint it
 * once a subtask has finished. So each subtask stores copies of its entry, which Flink deals out
 * much as it does keys, and a {@link SubtaskNote} for subtasks that are dealt none.
 *
 * <p>An entry has the watermark, the one sent downstream, 1 if no later one can have been missed,
 * whose watermark it is, and the subtask's place as in a {@link SubtaskNote}.
 */
@Internal
public final class EventTimeProgress {
  private static final int COPIES = 16;

  // Whose watermark an entry has.
  private static final int OWN = 0;
  private static final int INHERITED = 1;
  private static final int SHARED = 2;

  /** What a host can say of the watermark at a checkpoint. */
  public enum Certainty {
    /** A later one may have passed unseen. */
    LOWER_BOUND,
    EXACT,
    SAME_IN_ALL;

    /** A shuffle sends every watermark to every subtask. */
    public static Certainty inOperator(boolean behindShuffle, boolean checkpointIsAligned) {
      return behindShuffle && checkpointIsAligned ? SAME_IN_ALL : EXACT;
    }
  }

  private final TaskInfo task;
  private final ListState<long[]> dealt;
  private final SubtaskNote note;
  private long watermark = Times.NONE;
  private long emitted = Times.NONE;
  private boolean known;
  private boolean mayHaveWindows;

  /** False while the restored watermark may be ahead of this subtask's input. */
  private boolean trusted = true;

  EventTimeProgress(ManagedInitializationContext context, TaskInfo task) throws Exception {
    this.task = task;
    known = !context.isRestored();
    mayHaveWindows = context.isRestored();
    OperatorStateStore store = context.getOperatorStateStore();
    dealt = store.getListState(descriptor("watermark"));
    note = new SubtaskNote(store, task, "spare watermark", "watermark");
    List<Entry> entries = new ArrayList<>();
    // Release 0.2.0 kept union state behind a shuffle.
    Iterable<long[]> union = UnionStates.take(store, descriptor("watermarks"));
    (union == null ? dealt.get() : union).forEach(words -> entries.add(new Entry(words)));
    if (note.entry != null) {
      entries.add(new Entry(note.entry));
    }
    if (!entries.isEmpty()) {
      restore(entries);
    }
  }

  private static ListStateDescriptor<long[]> descriptor(String name) {
    return new ListStateDescriptor<>(name, new SubtaskWordsSerializer());
  }

  /** Takes the least of this subtask's forerunners; else of the exact entries; else of all. */
  private void restore(List<Entry> entries) {
    known = entries.stream().anyMatch(entry -> entry.isExact);
    entries.removeIf(entry -> known && !entry.isExact);
    int before = entries.get(0).parallelism;
    Set<Integer> missing = forerunners(before);
    List<Entry> own = new ArrayList<>(entries);
    own.removeIf(entry -> entry.whose == INHERITED || !missing.contains(entry.index));
    own.forEach(entry -> missing.remove(entry.index));
    List<Entry> chosen = missing.isEmpty() ? own : entries;
    watermark = chosen.stream().mapToLong(entry -> entry.watermark).min().orElseThrow();
    emitted = chosen.stream().mapToLong(entry -> entry.emitted).min().orElseThrow();
    trusted = missing.isEmpty() || chosen.stream().allMatch(entry -> entry.whose == SHARED);
  }

  /** The subtasks that had this one's key groups, at an earlier parallelism. */
  private Set<Integer> forerunners(long before) {
    long groups = task.getMaxNumberOfParallelSubtasks();
    int now = task.getNumberOfParallelSubtasks();
    long first = (task.getIndexOfThisSubtask() * groups + now - 1) / now;
    long last = ((task.getIndexOfThisSubtask() + 1) * groups - 1) / now;
    return IntStream.rangeClosed((int) (first * before / groups), (int) (last * before / groups))
        .boxed()
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The greatest watermark that has come. */
  public long watermark() {
    return watermark;
  }

  /**
   * Records at or before this time have been late before the restore, or are so now. For windows,
   * which never hold a watermark back. Unchecked, a damaged one would make every record late.
   */
  public long lateUntil(long currentWatermark) {
    if (emitted != watermark) {
      throw new CorruptStateException(
          "a window's watermark is " + watermark + ", but the one sent on is " + emitted);
    }
    return trusted ? Math.max(watermark, currentWatermark) : currentWatermark;
  }

  /** The least timestamp that no watermark sent downstream has passed. */
  public long onTime() {
    return emitted + 1;
  }

  /** False from a restore that did not tell the watermark, until the next one comes. */
  public boolean isKnown() {
    return known;
  }

  public void noteWindow() {
    mayHaveWindows = true;
  }

  /**
   * Whether an operator keeps a watermark from its timers and its output. Records may follow the
   * final one, so that waits for the end of input, unless it has event-time windows to close.
   */
  public boolean waitsForTheEnd(long time, boolean inEventTimeWindows) {
    return time == Long.MAX_VALUE && !(inEventTimeWindows && mayHaveWindows);
  }

  /** Notes a watermark of the input that has not been passed on yet. */
  public void advanceInput(long time) {
    watermark = Math.max(watermark, time);
  }

  /** Notes a watermark of the input, and how far behind it the output's is held. */
  public void advance(long time, long lag) {
    if (time != Times.NONE && time != Long.MAX_VALUE) {
      trusted |= time >= watermark;
      watermark = Math.max(watermark, time);
      emitted = Math.max(emitted, Times.plus(time, -lag));
      known = true;
    }
  }

  void snapshot(Certainty certainty) throws Exception {
    boolean exact = known && certainty != Certainty.LOWER_BOUND;
    int whose = !trusted ? INHERITED : certainty == Certainty.SAME_IN_ALL ? SHARED : OWN;
    long[] entry = note.store(watermark, emitted, exact ? 1 : 0, whose);
    dealt.update(Collections.nCopies(exact ? COPIES : 1, entry));
  }

  private static final class Entry {
    final long watermark;
    final long emitted;
    final boolean isExact;
    final int whose;
    final int index;
    final int parallelism;

    Entry(long[] stored) {
      Words words = new Words(stored, 6);
      watermark = words.nextLong("the watermark", Times.NONE, Long.MAX_VALUE - 1);
      emitted = words.nextLong("the emitted watermark", Times.NONE, watermark);
      isExact = words.nextInt("the flag for an exact watermark", 0, 1) == 1;
      whose = words.nextInt("the owner of the watermark", OWN, SHARED);
      index = words.nextInt("the subtask index", 0, Short.MAX_VALUE);
      parallelism = words.nextInt("the parallelism", index + 1, Short.MAX_VALUE + 1);
    }
  }
}
