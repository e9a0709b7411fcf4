package io.github.flinksampling.examples.tail;

/** A span that came after its trace was closed, at {@code closedAt}. */
public record LateSpan(String traceName, long closedAt, Span span) {}
