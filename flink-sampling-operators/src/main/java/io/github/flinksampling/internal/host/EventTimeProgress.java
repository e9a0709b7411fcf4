package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.state.SubtaskWordsSerializer;
import io.github.flinksampling.state.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.runtime.state.ManagedInitializationContext;

/**
 * How far event time has come, across restores: Flink starts every subtask's watermark anew. The
 * final watermark does not count, since records and restores may follow it.
 *
 * <p>Subtasks can be at different watermarks. After a rescale only the least of them is sure to
 * make no timely record late. Behind a shuffle, where all subtasks finish together, union state
 * gives each the least. Elsewhere Flink may decline to checkpoint union state, so each subtask
 * stores copies of its entry for Flink to deal out. Any one of them is safe for stamping results,
 * as no watermark downstream is ahead of it.
 *
 * <p>An entry has the watermark, the one sent downstream, 1 if no later one can have been missed, 1
 * if it is still another subtask's, and the subtask's place as in a {@link SubtaskNote}.
 */
@Internal
public final class EventTimeProgress {
  private static final String DEALT = "watermark";

  /** Enough for every new subtask to get one, unless the job grows by more than this factor. */
  private static final int COPIES = 16;

  private final TaskInfo task;
  private final boolean behindShuffle;
  private final ListState<long[]> state;
  private long watermark = Times.NONE;
  private long emitted = Times.NONE;
  private boolean known;

  /** False while the restored watermark may be ahead of this subtask's input. */
  private boolean trusted = true;

  public EventTimeProgress(
      ManagedInitializationContext context, TaskInfo task, boolean behindShuffle) throws Exception {
    this.task = task;
    this.behindShuffle = behindShuffle;
    OperatorStateStore store = context.getOperatorStateStore();
    known = !context.isRestored();
    // A job may have changed between process(..) and applyTo(..), so either state may be there.
    ListState<long[]> dealt = store.getListState(descriptor(DEALT));
    ListState<long[]> all = store.getUnionListState(descriptor(UnionStates.WATERMARKS));
    List<Entry> entries = read(all);
    boolean seesAll = !entries.isEmpty();
    entries.addAll(read(dealt));
    restore(entries, seesAll);
    dealt.clear();
    state = behindShuffle ? all : dealt;
    if (!behindShuffle) {
      UnionStates.drop(store, UnionStates.WATERMARKS);
    }
  }

  private static ListStateDescriptor<long[]> descriptor(String name) {
    return new ListStateDescriptor<>(name, new SubtaskWordsSerializer());
  }

  private List<Entry> read(ListState<long[]> stored) throws Exception {
    List<Entry> entries = new ArrayList<>();
    stored.get().forEach(words -> entries.add(new Entry(words, task)));
    return entries;
  }

  /** Takes this subtask's own entry; else the least of the complete ones; else the least of all. */
  private void restore(List<Entry> entries, boolean seesAll) {
    boolean ownEntry = entries.stream().anyMatch(entry -> entry.isOwn);
    if (ownEntry) {
      entries.removeIf(entry -> !entry.isOwn);
    } else if (entries.stream().anyMatch(entry -> entry.isComplete)) {
      entries.removeIf(entry -> !entry.isComplete);
    }
    if (!entries.isEmpty()) {
      watermark = entries.stream().mapToLong(entry -> entry.watermark).min().orElseThrow();
      emitted = entries.stream().mapToLong(entry -> entry.emitted).min().orElseThrow();
      known = entries.get(0).isComplete;
      trusted = ownEntry || seesAll;
    }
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
  boolean isKnown() {
    return known;
  }

  /** Notes a watermark of the input that has not been passed on yet. */
  void advanceInput(long time) {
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

  /** {@code complete} is false if a watermark may have passed without {@link #advance}. */
  public void snapshot(boolean complete) throws Exception {
    boolean certain = known && complete;
    long[] entry = SubtaskNote.entryOf(task, watermark, emitted, certain ? 1 : 0, trusted ? 0 : 1);
    state.update(Collections.nCopies(behindShuffle || !certain ? 1 : COPIES, entry));
  }

  private static final class Entry {
    final long watermark;
    final long emitted;
    final boolean isComplete;
    final boolean isOwn;

    Entry(long[] stored, TaskInfo task) {
      Words words = new Words(SubtaskNote.wordsOf(stored), 4);
      watermark = words.nextLong("the watermark", Times.NONE, Long.MAX_VALUE - 1);
      emitted = words.nextLong("the emitted watermark", Times.NONE, watermark);
      isComplete = words.nextInt("the flag for a complete watermark", 0, 1) == 1;
      boolean inherited = words.nextInt("the flag for an inherited watermark", 0, 1) == 1;
      isOwn = SubtaskNote.isOf(task, stored) && !inherited;
    }
  }
}
