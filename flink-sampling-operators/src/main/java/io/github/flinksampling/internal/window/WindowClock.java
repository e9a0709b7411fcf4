package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.Internal;

/** What moves a window forward. */
@Internal
public enum WindowClock {
  EVENT_TIME("event time"),
  PROCESSING_TIME("processing time"),
  COUNT("records");

  /** Part of the stored signature. */
  final String label;

  WindowClock(String label) {
    this.label = label;
  }
}
