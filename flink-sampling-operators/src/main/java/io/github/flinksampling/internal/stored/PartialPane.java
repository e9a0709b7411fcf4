package io.github.flinksampling.internal.stored;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What crosses the shuffle in the two-level form. The stream record's timestamp gives the pane. */
@Internal
public final class PartialPane<K, T> {
  /** What is sent. */
  public enum Kind {
    /** One record that the first level has not sampled. */
    SINGLE,
    /** A subtask's reservoir of one key and pane. */
    RESERVOIR,
    /** Word that a reservoir will follow, whatever the watermark says. It has no records. */
    ANNOUNCEMENT,
    ANNOUNCED_RESERVOIR
  }

  public final Kind kind;
  public final K key;

  /** The single record; null for a reservoir. */
  public final @Nullable Sampled<T> single;

  /** How many records the partial pane stands for. */
  public final long count;

  public final long[] words;
  public final List<Held<Arrival<T>>> held;

  public PartialPane(K key, Sampled<T> single) {
    this.key = key;
    this.single = single;
    kind = Kind.SINGLE;
    count = 1;
    words = new long[0];
    held = List.of();
  }

  public PartialPane(Kind kind, K key, long count, long[] words, List<Held<Arrival<T>>> held) {
    this.key = key;
    this.kind = kind;
    this.count = count;
    this.words = words;
    this.held = held;
    single = null;
  }
}
