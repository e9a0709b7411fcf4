package io.github.flinksampling.operators;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPInputStream;

/** A test span, whose end is its timestamp. */
public record Span(String trace, int number, long end, double millis, boolean error) {
  /**
   * Traces that start at random, 2,000 a minute, with 1 to 5 spans. One in 100 has an error at
   * once. Three in 200 have a span that times out after 30 s, and one in 200 one that succeeds as
   * late.
   */
  static List<Span> generated(int minutes) {
    Random random = new Random(1);
    List<Span> spans = new ArrayList<>();
    for (int trace = 0; trace < 2_000 * minutes; trace++) {
      long start = random.nextInt(60_000 * minutes);
      int count = 1 + random.nextInt(5);
      int kind = random.nextInt(200);
      for (int number = 0; number < count; number++) {
        double millis = Math.min(4_000, 100 * Math.exp(random.nextGaussian()));
        boolean error = kind >= 198 && number == 0;
        spans.add(new Span("t" + trace, number, start + (long) millis, millis, error));
      }
      if (kind < 4) {
        spans.add(new Span("t" + trace, count, start + 30_000, 30_000, kind < 3));
      }
    }
    spans.sort(Comparator.comparingLong(Span::end));
    return spans;
  }

  /** Measured spans, which have no status: one that takes 2 s or more counts as an error. */
  static List<Span> measured(Path file) throws IOException {
    try (var in = new GZIPInputStream(Files.newInputStream(file))) {
      List<String> lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
      List<Span> spans = new ArrayList<>();
      for (String line : lines.subList(1, lines.size())) {
        String[] cells = line.split(",");
        double millis = Long.parseLong(cells[cells.length - 1]) / 1000.0;
        long end = Long.parseLong(cells[0]) / 1_000_000 + (long) millis;
        spans.add(new Span(cells[1], spans.size(), end, millis, millis >= 2_000));
      }
      spans.sort(Comparator.comparingLong(Span::end));
      return spans;
    }
  }
}
