package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.CsvOutput;
import io.github.flinksampling.cli.csv.SampleFormat;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.cli.embedded.Line;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.StoredForm;
import io.github.flinksampling.window.WindowSample;
import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Lays out a selected row: its cells, its probability over all stages, and its window. */
final class OutputRows implements Serializable {
  private static final long serialVersionUID = 1L;
  static final String WINDOW_START = "window_start";
  static final String WINDOW_END = "window_end";

  private final SampleFormat format;
  private final boolean wholeKeys;
  private final boolean upstream;
  private final boolean windowed;
  private final boolean stamped;
  private final boolean byCoins;

  /** The fields of a job's JSON that say how it was kept. They must not go stale. */
  private final boolean ofAJob;

  private final boolean ofAJobWithUnit;

  OutputRows(Table input, SampleOptions options) {
    ofAJob = input.isFromAJob();
    ofAJobWithUnit = ofAJob && input.has(StoredForm.JSON_UNIT);
    wholeKeys = options.keepWhole != null || options.reading.unit != null || ofAJobWithUnit;
    upstream = options.reading.upstreamRate != null || ofAJob;
    windowed = options.window != null;
    byCoins = options.method == Method.POISSON;
    // An earlier stage's stamps must not go stale.
    stamped = options.stamp || EarlierStages.hasStamps(input);
    List<String> columns = new ArrayList<>(List.of(Input.PROBABILITY));
    if (wholeKeys) {
      boolean ours = EarlierStages.keysColumnOf(input) != EarlierStages.NO_COLUMN;
      columns.add(
          ours
              ? EarlierStages.KEYS
              : unused(
                  input,
                  EarlierStages.KEYS,
                  options.keepWhole == null ? "--unit" : "--keep-whole"));
    }
    if (upstream) {
      String name = EarlierStages.UPSTREAM;
      columns.add(input.has(Input.PROBABILITY) ? name : unused(input, name, "--upstream-rate"));
    }
    if (ofAJob) {
      columns.addAll(List.of(StoredForm.JSON_PROBABILITY, StoredForm.JSON_WEIGHT));
    }
    if (ofAJobWithUnit) {
      columns.add(StoredForm.JSON_UNIT);
    }
    if (stamped) {
      String name = StoredForm.STAMP;
      columns.add(input.has(Input.PROBABILITY) ? name : unused(input, name, "--stamp"));
    }
    if (windowed) {
      columns.add(unused(input, WINDOW_START, "--window"));
      columns.add(unused(input, WINDOW_END, "--window"));
    }
    format = input.sampleFormat(columns);
  }

  private static String unused(Table input, String column, String option) {
    if (input.has(column)) {
      throw input.headerError(column, option + " adds a column of this name; rename this one");
    }
    return column;
  }

  SampleFormat format() {
    return format;
  }

  boolean hasStamps() {
    return stamped;
  }

  DataStream<Line> ofRecords(DataStream<Sampled<Unit>> selected) {
    return selected.map(record -> line(record, 0, List.of())).returns(Line.class);
  }

  /** For records whose probabilities include the earlier stages. */
  DataStream<Line> ofAllStages(DataStream<Sampled<Unit>> selected) {
    return selected.map(record -> lineOfAllStages(record, 0, List.of())).returns(Line.class);
  }

  DataStream<Line> ofWindows(DataStream<WindowSample<String, Unit>> windows) {
    return windows
        .<Line>flatMap((window, out) -> emit(window.sample(), window.start(), window.end(), out))
        .returns(Line.class);
  }

  /** For the samples of Flink's own windows, whose timestamp is the window's last instant. */
  DataStream<Line> ofFrames(DataStream<Sample<Unit>> samples, long windowMillis) {
    return samples.process(
        new ProcessFunction<Sample<Unit>, Line>() {
          private static final long serialVersionUID = 1L;

          @Override
          public void processElement(Sample<Unit> sample, Context context, Collector<Line> out) {
            long end = context.timestamp() + 1;
            emit(sample, end - windowMillis, end, out);
          }
        });
  }

  private void emit(Sample<Unit> sample, long start, long end, Collector<Line> out) {
    List<String> bounds =
        windowed
            ? List.of(Instant.ofEpochMilli(start).toString(), Instant.ofEpochMilli(end).toString())
            : List.of();
    sample.forEach(selected -> out.collect(line(selected, start, bounds)));
  }

  private Line line(Sampled<Unit> selected, long section, List<String> bounds) {
    Sampled<Unit> earlier = selected.value().afterEarlierStages();
    return lineOfAllStages(Sampled.flatten(selected.withValue(earlier)), section, bounds);
  }

  /** Strata would miss the error of coins, and that of earlier stages, which may be two. */
  private String stampOf(Sampled<Unit> both) {
    boolean uneven =
        byCoins || both.value().afterEarlierStages().ofUnknownStages().stampOrNull() != null;
    return (uneven && both.stampOrNull() == null ? both.ofUnknownStages() : both).stamp();
  }

  private Line lineOfAllStages(Sampled<Unit> both, long section, List<String> bounds) {
    Unit unit = both.value();
    List<String> values = new ArrayList<>(List.of(CsvOutput.format(both.probability())));
    if (wholeKeys) {
      values.add(both.unit());
    }
    if (upstream) {
      values.add(unit.upstream());
    }
    if (ofAJob) {
      values.addAll(List.of(values.get(0), CsvOutput.format(both.weight())));
    }
    if (ofAJobWithUnit) {
      values.add(both.unit());
    }
    if (stamped) {
      values.add(stampOf(both));
    }
    values.addAll(bounds);
    List<String> cells = format.set(unit.line(), Arrays.asList(unit.cells()), values);
    return new Line(section, unit.line(), format.join(cells, ','));
  }
}
