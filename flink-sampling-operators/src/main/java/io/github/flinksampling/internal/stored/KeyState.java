package io.github.flinksampling.internal.stored;

import io.github.flinksampling.core.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * All that a sampler remembers of a key, apart from held records. Times may be {@link Times#NONE}.
 * The words and what is pending are the engine's; the other times are the host's.
 */
@Internal
public final class KeyState {
  @SuppressWarnings("MutablePublicArray") // It is empty.
  public static final long[] NO_WORDS = {};

  /** The headers and references of a live sampler's objects. */
  private static final int LIVE_WORDS = 40;

  /** Whether {@link #due()} is in processing time rather than event time. */
  public boolean dueByClock;

  // The key's one timer in processing time, and its one in event time.
  public long clockTimer = Times.NONE;
  public long eventTimer = Times.NONE;

  private long[] words;
  private @Nullable Live live;
  private boolean pending;
  private long due = Times.NONE;
  private long latest = Times.NONE;
  private long lastSeen = Times.NONE;

  /**
   * Objects that stand for the words until those are stored. The heap backend's checkpoint calls
   * {@link #save} from its own thread, so that must change nothing; the task goes on with a copy.
   */
  public interface Live {
    long[] save();

    /** Nearly all of the words are a rate's. */
    int rateWordCount();
  }

  public KeyState() {
    this(NO_WORDS);
  }

  /** Takes the array for its own. */
  public KeyState(long[] words) {
    this.words = words;
  }

  /** The times are in the order of {@link #times()}. */
  public KeyState(long[] words, boolean pending, boolean dueByClock, long[] times) {
    this.words = words;
    this.pending = pending;
    this.dueByClock = dueByClock;
    due = times[0];
    latest = times[1];
    lastSeen = times[2];
    clockTimer = times[3];
    eventTimer = times[4];
  }

  public long[] times() {
    return new long[] {due, latest, lastSeen, clockTimer, eventTimer};
  }

  public KeyState copy() {
    return new KeyState(live == null ? words.clone() : live.save(), pending, dueByClock, times());
  }

  /** Whether no sampler has been started for the key. */
  public boolean isNew() {
    return live == null && words.length == 0;
  }

  /** The core sampler's saved numbers. */
  public long[] words() {
    return live == null ? words : live.save();
  }

  /** About the heap that the words take, or the objects that stand for them. */
  public long heapBytes() {
    return Long.BYTES * (live == null ? words.length + 3L : LIVE_WORDS + 2L * live.rateWordCount());
  }

  public @Nullable Live live() {
    return live;
  }

  public void setLive(Live objects) {
    live = objects;
    words = NO_WORDS;
  }

  /**
   * Overwrites the words in place. On the heap backend a new array would live until the key's next
   * record, and with many keys that is long enough for the garbage collector to have to move it.
   */
  public void setWords(long[] saved) {
    if (words.length != saved.length) {
      words = new long[saved.length];
    }
    for (int i = 0; i < saved.length; i++) {
      words[i] = saved[i];
    }
  }

  /** Whether something has yet to be emitted or decided. */
  public boolean isPending() {
    return pending;
  }

  /** No earlier than this must what is pending be released. */
  public long due() {
    return due;
  }

  public void setPending(long dueAt) {
    pending = true;
    due = dueAt;
  }

  public void clearPending() {
    pending = false;
    due = Times.NONE;
  }

  /** The greatest timestamp seen. One that tells a time counts before any that does not. */
  public long latest() {
    return latest;
  }

  public void noteTimestamp(long timestamp) {
    if (Times.isEventTime(timestamp) == Times.isEventTime(latest)) {
      latest = Math.max(latest, timestamp);
    } else if (Times.isEventTime(timestamp)) {
      latest = timestamp;
    }
  }

  /** Notes the processing time of a record, if keys expire. */
  public void setLastSeen(long time) {
    lastSeen = time;
  }

  /** In processing time; none if the expiry is zero, or was so at the key's last record. */
  public long expiresAt(long expiryMillis) {
    return expiryMillis == 0 || lastSeen == Times.NONE
        ? Times.NONE
        : Times.plus(lastSeen, expiryMillis);
  }
}
