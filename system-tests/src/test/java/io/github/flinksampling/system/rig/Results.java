package io.github.flinksampling.system.rig;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.estimate.Answers;
import io.github.flinksampling.window.WindowSample;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.java.tuple.Tuple2;

/** Reads any of the library's results. */
public final class Results {
  private Results() {}

  /** The key that a result belongs to. */
  public static int keyOf(Object result) {
    if (result instanceof Tuple2<?, ?> keyed) {
      return (Integer) keyed.f0;
    }
    if (result instanceof WindowSample<?, ?> window) {
      return window.key() instanceof Integer key ? key : -1;
    }
    if (result instanceof Answers<?> answers) {
      return (Integer) answers.key();
    }
    List<Sampled<Reading>> records = recordsOf(result);
    return records.isEmpty() ? -1 : records.get(0).value().key;
  }

  /** The sampled records in a result; none if it is an estimate. */
  @SuppressWarnings("unchecked")
  public static List<Sampled<Reading>> recordsOf(Object result) {
    if (result instanceof Sampled<?> one) {
      return List.of((Sampled<Reading>) one);
    }
    if (result instanceof WindowSample<?, ?> window) {
      return recordsOf(window.sample());
    }
    return result instanceof Sample<?> sample ? (Sample<Reading>) sample : List.of();
  }

  /**
   * A result in full, as {@code key|totals|id@probability id@probability}. Recorded savepoints hold
   * such lines, so the format may not change.
   */
  public static String lineOf(Object result) {
    return keyOf(result)
        + "|"
        + totalsOf(result)
        + "|"
        + recordsOf(result).stream()
            .map(record -> record.value().id + "@" + record.probability())
            .collect(Collectors.joining(" "));
  }

  /** What a window's sample must be whichever records were drawn, in a line of the same form. */
  static String summaryOf(WindowSample<?, ?> window) {
    List<Sampled<Reading>> records = recordsOf(window);
    return String.format(
        Locale.ROOT,
        "%d|%d to %d, %d weighing %.6f, %d drawn of which %d differ and are inside, standing for %.6f|%s",
        keyOf(window),
        window.start(),
        window.end(),
        window.sample().count(),
        window.sample().totalWeight(),
        records.size(),
        records.stream()
            .map(Sampled::value)
            .filter(reading -> window.start() <= reading.time && reading.time < window.end())
            .map(reading -> reading.id)
            .distinct()
            .count(),
        records.stream().mapToDouble(record -> record.value().size * record.weight()).sum(),
        records.stream()
            .filter(record -> record.probability() == 1)
            .map(record -> record.value().id + "@1")
            .sorted()
            .collect(Collectors.joining(" ")));
  }

  /** The ids in a line, with their probabilities. */
  public static List<Sampled<Integer>> idsIn(String line) {
    return Stream.of(line.substring(line.lastIndexOf('|') + 1).split(" "))
        .filter(record -> !record.isEmpty())
        .map(record -> record.split("@"))
        .map(parts -> Sampled.of(Integer.valueOf(parts[0]), Double.parseDouble(parts[1])))
        .toList();
  }

  /** Sorts lines by key, and leaves each key's in the order in which they came. */
  static List<String> byKey(List<String> lines) {
    return lines.stream()
        .sorted(Comparator.comparing(line -> line.substring(0, line.indexOf('|'))))
        .toList();
  }

  private static String totalsOf(Object result) {
    if (result instanceof Tuple2<?, ?> keyed) {
      return totalsOf(keyed.f1);
    }
    if (result instanceof WindowSample<?, ?> window) {
      return window.start() + " to " + window.end() + ", " + totalsOf(window.sample());
    }
    if (result instanceof Sample<?> sample) {
      return sample.count() + " weighing " + sample.totalWeight();
    }
    if (result instanceof Estimate estimate) {
      return List.of(estimate.value(), estimate.standardError(), estimate.sampleSize()).toString();
    }
    if (result instanceof Answers<?> answers) {
      return answers.end()
          + " "
          + answers.getEstimates().values().stream().map(Results::totalsOf).toList();
    }
    if (result instanceof Groups groups) {
      return groups.estimates().values().stream().map(Results::totalsOf).toList().toString();
    }
    if (result instanceof Sampled<?> record) {
      return record.unit();
    }
    throw new IllegalArgumentException("Not a result: " + result);
  }
}
