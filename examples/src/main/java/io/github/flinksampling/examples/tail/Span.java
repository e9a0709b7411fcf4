package io.github.flinksampling.examples.tail;

/** One step of a trace. Times are epoch milliseconds, and its end is its event time. */
public record Span(String traceId, String spanId, long start, long end, boolean error) {}
