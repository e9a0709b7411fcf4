package io.github.flinksampling.examples.tail;

import java.util.Arrays;

/**
 * The spans that a trace had when it was decided on.
 *
 * @param name the trace id with the time of the decision, since a forgotten id can come again
 */
@SuppressWarnings("ArrayRecordComponent") // Flink 2.x serializes arrays without Kryo.
public record Trace(String name, long closedAt, Span[] spans) {
  /** Each has an equal part of the budget, and can run on a subtask of its own. */
  static final int SHARDS = 4;

  int shard() {
    return Math.floorMod(name.hashCode(), SHARDS);
  }

  boolean hasError() {
    return Arrays.stream(spans).anyMatch(Span::error);
  }

  long millis() {
    return Arrays.stream(spans).mapToLong(Span::end).max().orElseThrow()
        - Arrays.stream(spans).mapToLong(Span::start).min().orElseThrow();
  }
}
