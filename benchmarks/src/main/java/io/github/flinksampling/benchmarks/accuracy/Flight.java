package io.github.flinksampling.benchmarks.accuracy;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** One of the bundled flights. Its minute counts from the start of 2001. */
public record Flight(int minute, String origin, String destination, int miles, int delay) {
  /** In time order. */
  public static List<Flight> readAll() throws IOException {
    InputStream packed = requireNonNull(Flight.class.getResourceAsStream("flights-2001-01.csv.gz"));
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(new GZIPInputStream(packed), StandardCharsets.UTF_8))) {
      return lines.lines().skip(1).map(line -> of(line.split(",", -1))).toList();
    }
  }

  int hour() {
    return minute / 60;
  }

  boolean late() {
    return delay > 15;
  }

  int minutesLate() {
    return Math.max(0, delay);
  }

  private static Flight of(String[] cells) {
    LocalDateTime time = LocalDateTime.parse(cells[0]);
    int hour = (time.getDayOfYear() - 1) * 24 + time.getHour();
    return new Flight(
        hour * 60 + time.getMinute(),
        cells[1],
        cells[2],
        Integer.parseInt(cells[3]),
        Integer.parseInt(cells[4]));
  }
}
