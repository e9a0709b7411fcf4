package io.github.flinksampling.examples.cli;

import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.CsvReader;
import io.github.flinksampling.examples.csv.CsvRow;
import io.github.flinksampling.examples.csv.NumberColumn;
import io.github.flinksampling.examples.csv.TimeColumn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads rows as {@link Unit}s. Bad values are refused here, where line and column are known. */
final class UnitReader implements AutoCloseable {
  private static final int NO_KEY = -1;

  private final int key;
  private final @Nullable NumberColumn probability;
  private final @Nullable NumberColumn weight;
  private final @Nullable EarlierStages earlier;
  private final @Nullable TimeColumn time;
  private final List<NumberColumn> variables;
  private final CsvReader rows;
  private final Progress progress;

  UnitReader(CsvFile file, SampleOptions options, String activity) {
    String keyColumn = options.keyColumn();
    key = keyColumn == null ? NO_KEY : file.indexOf(keyColumn);
    probability = options.probability == null ? null : new NumberColumn(file, options.probability);
    weight = options.weight == null ? null : new NumberColumn(file, options.weight);
    earlier = file.has(Input.PROBABILITY) ? new EarlierStages(file) : null;
    time = options.time == null ? null : new TimeColumn(file, options.time);
    variables = options.variables().stream().map(name -> new NumberColumn(file, name)).toList();
    rows = file.read();
    progress = new Progress(activity, rows);
  }

  @Nullable Unit next() {
    CsvRow row = rows.next();
    if (row == null) {
      return null;
    }
    progress.countRow();
    double[] values = new double[variables.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = variables.get(i).of(row);
    }
    return new Unit(
        row.line(),
        row.cells().toArray(String[]::new),
        key == NO_KEY ? "" : row.groupName(key),
        measure(row),
        earlier == null ? 1 : earlier.of(row, row).probability(),
        earlier == null ? "" : earlier.unitOf(row),
        time == null ? 0 : time.of(row),
        values);
  }

  private double measure(CsvRow row) {
    if (probability != null) {
      double value = probability.of(row);
      if (value < 0 || value > 1) {
        throw probability.error(row, "is not a probability from 0 to 1");
      }
      return value;
    }
    if (weight != null) {
      double value = weight.of(row);
      if (value < 0) {
        throw weight.error(row, "is negative, which a weight cannot be");
      }
      return value;
    }
    return 1;
  }

  @Override
  public void close() {
    rows.close();
  }
}
