package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.Dimension;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The rules that are filed under one dimension. They must be added in their order. */
final class RuleFile<T> {
  final Dimension<T> column;

  /** The position of the first of them. */
  int first = Integer.MAX_VALUE;

  private @Nullable ValueIndex<Chain<T>> byValue;
  private final Chain<T> prefixes = new Chain<>();
  private final Chain<T> ranges = new Chain<>();

  RuleFile(Dimension<T> column) {
    this.column = column;
  }

  void add(Condition condition, Candidate<T> candidate) {
    first = Math.min(first, candidate.position);
    if (condition.oneOf == null) {
      (condition.prefix == null ? ranges : prefixes).add(condition, candidate);
      return;
    }
    byValue = byValue == null ? new ValueIndex<>() : byValue;
    for (String value : condition.oneOf) {
      byValue.update(
          value, chain -> (chain == null ? new Chain<T>() : chain).add(condition, candidate));
    }
  }

  /**
   * The position of the first rule that matches, if it is before the best so far; else that. A
   * number is unboxed at once, so that the JIT compiler need never allocate its box.
   */
  int firstBefore(int best, @Nullable Object value, T record, LongSupplier time) {
    if (value instanceof Double) {
      return ofDouble(best, (Double) value, record, time);
    }
    if (value instanceof Integer || value instanceof Long) {
      return ofLong(best, ((Number) value).longValue(), record, time);
    }
    return value == null ? best : ofObject(best, value, record, time);
  }

  private int ofDouble(int best, double value, T record, LongSupplier time) {
    return hasOnlyRanges()
        ? ranges.firstBefore(best, value, record, time)
        : ofObject(best, value, record, time);
  }

  private int ofLong(int best, long value, T record, LongSupplier time) {
    return hasOnlyRanges()
        ? ranges.firstBefore(best, (double) value, record, time)
        : ofObject(best, value, record, time);
  }

  private boolean hasOnlyRanges() {
    return byValue == null && prefixes.head == null;
  }

  private int ofObject(int bestSoFar, Object value, T record, LongSupplier time) {
    int best = bestSoFar;
    Chain<T> equal = byValue == null ? null : byValue.get(value);
    if (equal != null) {
      best = equal.firstBefore(best, record, time);
    }
    if (prefixes.head != null) {
      best = prefixes.firstBefore(best, Values.textOf(value), record, time);
    }
    if (ranges.head != null) {
      best = ranges.firstBefore(best, Values.numberOf(value), record, time);
    }
    return best;
  }

  /** Rules that are tried in turn. */
  private static final class Chain<T> {
    @Nullable Link<T> head;
    private @Nullable Link<T> tail;

    Chain<T> add(Condition condition, Candidate<T> candidate) {
      Link<T> link = new Link<>(condition, candidate);
      if (tail == null) {
        head = link;
      } else if (tail.candidate.position == candidate.position) {
        // The rule names this value twice.
        return this;
      } else {
        tail.next = link;
      }
      tail = link;
      return this;
    }

    int firstBefore(int best, T record, LongSupplier time) {
      for (Link<T> link = head; link != null && link.candidate.position < best; link = link.next) {
        if (link.candidate.matches(record, time)) {
          return link.candidate.position;
        }
      }
      return best;
    }

    int firstBefore(int best, String text, T record, LongSupplier time) {
      for (Link<T> link = head; link != null && link.candidate.position < best; link = link.next) {
        if (text.startsWith(link.prefix) && link.candidate.matches(record, time)) {
          return link.candidate.position;
        }
      }
      return best;
    }

    int firstBefore(int best, double number, T record, LongSupplier time) {
      for (Link<T> link = head; link != null && link.candidate.position < best; link = link.next) {
        if (number >= link.least
            && !(number >= link.below)
            && link.candidate.matches(record, time)) {
          return link.candidate.position;
        }
      }
      return best;
    }
  }

  private static final class Link<T> {
    final Candidate<T> candidate;
    final String prefix;
    final double least;

    /** NaN if there is no end: no number is at or above that, not even infinity. */
    final double below;

    @Nullable Link<T> next;

    Link(Condition condition, Candidate<T> candidate) {
      this.candidate = candidate;
      prefix = Objects.requireNonNullElse(condition.prefix, "");
      least = Objects.requireNonNullElse(condition.atLeast, Double.NEGATIVE_INFINITY);
      below = Objects.requireNonNullElse(condition.below, Double.NaN);
    }
  }
}
