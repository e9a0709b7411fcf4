package io.github.flinksampling.core.rules;

import java.util.function.LongSupplier;

/** A rule, less the condition that it is filed under. */
final class Candidate<T> {
  final int position;
  private final long end;

  /** One for each of its other conditions. */
  private final RuleFile<T>[] others;

  Candidate(int position, long end, RuleFile<T>[] others) {
    this.position = position;
    this.end = end;
    this.others = others;
  }

  boolean matches(T record, LongSupplier time) {
    for (RuleFile<T> other : others) {
      if (other.firstBefore(1, other.column.of(record), record, time) > 0) {
        return false;
      }
    }
    return lastsUntil(time);
  }

  boolean lastsUntil(LongSupplier time) {
    return end == Long.MAX_VALUE || time.getAsLong() < end;
  }
}
