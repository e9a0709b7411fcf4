package io.github.flinksampling.cli.embedded;

import java.util.Comparator;

/** A line of a job's results, with its place among them: by section, then by position. */
public record Line(long section, long position, String text) {
  static final Comparator<Line> ORDER =
      Comparator.comparingLong(Line::section).thenComparingLong(Line::position);
}
