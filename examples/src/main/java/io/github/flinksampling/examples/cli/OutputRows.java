package io.github.flinksampling.examples.cli;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.CsvOutput;
import io.github.flinksampling.examples.embedded.Line;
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

  private final ArrayList<String> header;
  private final int probabilityColumn;
  private final int keysColumn;
  private final boolean windowed;

  OutputRows(CsvFile input, SampleOptions options) {
    windowed = options.window != null;
    header = new ArrayList<>(input.columns());
    if (input.has(Input.PROBABILITY)) {
      probabilityColumn = input.indexOf(Input.PROBABILITY);
      header.set(probabilityColumn, Input.PROBABILITY);
    } else {
      probabilityColumn = header.size();
      header.add(Input.PROBABILITY);
    }
    keysColumn = options.keepWhole == null ? EarlierStages.NO_COLUMN : addKeysColumn(input);
    for (String column : windowed ? List.of(WINDOW_START, WINDOW_END) : List.<String>of()) {
      if (input.has(column)) {
        throw input.headerError(column, "--window adds a column of this name; rename this one");
      }
      header.add(column);
    }
  }

  private int addKeysColumn(CsvFile input) {
    int earlier = EarlierStages.keysColumnOf(input);
    if (earlier != EarlierStages.NO_COLUMN) {
      return earlier;
    }
    if (input.has(EarlierStages.KEYS)) {
      throw input.headerError(
          EarlierStages.KEYS, "--keep-whole adds a column of this name; rename this one");
    }
    header.add(EarlierStages.KEYS);
    return header.size() - 1;
  }

  String header() {
    return CsvOutput.format(header);
  }

  DataStream<Line> ofRecords(DataStream<Sampled<Unit>> selected) {
    return selected.map(record -> line(record, 0, List.of())).returns(Line.class);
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
    List<String> cells = cells(selected);
    cells.addAll(bounds);
    return new Line(section, selected.value().line(), CsvOutput.format(cells));
  }

  private List<String> cells(Sampled<Unit> selected) {
    Unit unit = selected.value();
    Sampled<Unit> earlier = Sampled.of(unit, unit.earlierProbability(), unit.earlierKeys());
    Sampled<Unit> both = Sampled.flatten(selected.withValue(earlier));
    List<String> cells = new ArrayList<>(Arrays.asList(unit.cells()));
    put(cells, probabilityColumn, CsvOutput.format(both.probability()));
    if (keysColumn != EarlierStages.NO_COLUMN) {
      put(cells, keysColumn, both.unit());
    }
    return cells;
  }

  private static void put(List<String> cells, int column, String text) {
    if (column == cells.size()) {
      cells.add(text);
    } else {
      cells.set(column, text);
    }
  }
}
