package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.Missing;
import io.github.flinksampling.cli.csv.NumberColumn;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Stamp;
import io.github.flinksampling.core.internal.StoredForm;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads how the rows of a file were kept: by {@code sample}, a job, upstream or not at all. */
final class EarlierStages {
  /** The column that {@code --keep-whole} writes: each row's {@link Sampled#unit()}. */
  static final String KEYS = StoredForm.UNIT;

  /** The column that {@code --upstream-rate} writes: the rates that the probability includes. */
  static final String UPSTREAM = "inclusion_upstream";

  static final int NO_COLUMN = -1;

  private static final String AND = " & ";

  private final Table file;
  private final @Nullable NumberColumn probabilities;
  private final int keysColumn;
  private final @Nullable NumberColumn rates;
  private final int ratesColumn;
  private final String ratesName;
  private final int upstreamColumn;
  private final List<Integer> upstreamUnit;

  /** Of a job's JSON. Its weight counts as one more upstream rate, so that it is included once. */
  private final @Nullable NumberColumn jobProbabilities;

  private final int jobUnitColumn;
  private boolean ratesWereIncluded;

  EarlierStages(Table file, InputOptions options) {
    this.file = file;
    String upstreamRate = options.upstreamRate;
    if (options.unit != null && upstreamRate == null && !isSample(file)) {
      throw new FileException(
          file.name(), "has no " + Input.PROBABILITY + ", so --unit needs --upstream-rate");
    }
    boolean job = file.isFromAJob();
    jobProbabilities = job ? new NumberColumn(file, StoredForm.JSON_PROBABILITY) : null;
    jobUnitColumn =
        job && file.has(StoredForm.JSON_UNIT) ? file.indexOf(StoredForm.JSON_UNIT) : NO_COLUMN;
    upstreamUnit = options.unit == null ? List.of() : file.indexesOf(options.unit);
    probabilities = file.has(Input.PROBABILITY) ? new NumberColumn(file, Input.PROBABILITY) : null;
    keysColumn = keysColumnOf(file);
    rates = upstreamRate == null ? null : new NumberColumn(file, upstreamRate);
    ratesColumn = upstreamRate == null ? NO_COLUMN : file.indexOf(upstreamRate);
    ratesName = upstreamRate == null ? "" : Row.strip(file.columns().get(ratesColumn));
    upstreamColumn =
        probabilities != null && file.has(UPSTREAM) ? file.indexOf(UPSTREAM) : NO_COLUMN;
  }

  /** Whether the file says by itself how its rows were kept. */
  static boolean isSample(Table file) {
    return file.has(Input.PROBABILITY) || file.isFromAJob();
  }

  static int keysColumnOf(Table file) {
    return ourColumn(file, KEYS, "(?s)[0-9a-f]{16}@.*");
  }

  static boolean hasStamps(Table file) {
    return ourColumn(file, StoredForm.STAMP, "[A-Za-z][\\w-]{15,}|" + Stamp.TEXT_OF_ONE_STAGE)
        != NO_COLUMN;
  }

  /** A user's own column may have the name too, so its first filled cell must look like ours. */
  private static int ourColumn(Table file, String name, String pattern) {
    if (!file.has(Input.PROBABILITY) || !file.has(name)) {
      return NO_COLUMN;
    }
    int column = file.indexOf(name);
    try (Rows rows = file.read()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (!row.text(column).isEmpty()) {
          return row.text(column).matches(pattern) ? column : NO_COLUMN;
        }
      }
    }
    return column;
  }

  /** The value for {@link #UPSTREAM}, now that this run has included its rates. */
  String upstreamOf(Row row) {
    String included = includedIn(row);
    return rates == null ? included : with(included, ratesName);
  }

  /** Whether {@code sample} drew the row from a job's sample, or from one at upstream rates. */
  boolean wasSampledAgain(Row row) {
    return !written(row).isEmpty();
  }

  <T> Sampled<T> of(Row row, T value) {
    Sampled<T> sampled =
        probabilities == null ? Sampled.of(value, 1) : of(row, value, probabilities, keysColumn);
    if (jobProbabilities != null && !has(written(row), StoredForm.JSON_WEIGHT)) {
      Sampled<T> ofJob = of(row, value, jobProbabilities, jobUnitColumn);
      sampled = probabilities == null ? ofJob : Sampled.flatten(sampled.withValue(ofJob));
    }
    if (rates == null) {
      boolean named = !upstreamUnit.isEmpty() && !row.isBlank(upstreamUnit);
      // A unit that the file has says more than a column can.
      return named && sampled.keyDraws().isEmpty()
          ? WholeKeys.partOf(sampled, row.groupName(upstreamUnit), value)
          : sampled;
    }
    if (!has(includedIn(row), ratesName)) {
      return Sampled.flatten(upstream(row, sampled, rates));
    }
    ratesWereIncluded = true;
    if (upstreamUnit.isEmpty()) {
      return sampled;
    }
    // The run that included the rates may not have known their unit.
    KeyDraws all = sampled.keyDraws().and(upstream(row, value, rates).keyDraws());
    return Sampled.of(value, sampled.probability(), all.toString());
  }

  /** A row that has no unit was kept by itself. */
  private <T> Sampled<T> upstream(Row row, T value, NumberColumn column) {
    double rate = column.of(row);
    if (rate < 1) {
      throw column.error(row, "is not the N of a rate of 1 in N, which is at least 1");
    }
    Sampled<T> kept = Sampled.of(value, 1 / rate);
    return row.isBlank(upstreamUnit)
        ? kept
        : WholeKeys.partOf(kept, row.groupName(upstreamUnit), value);
  }

  boolean lacksRate(Row row) {
    return ratesColumn != NO_COLUMN && Missing.isMissingValue(row.text(ratesColumn));
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>(rates == null ? List.of() : rates.assumptions());
    if (ratesWereIncluded) {
      notes.add(
          ((probabilities == null ? StoredForm.JSON_PROBABILITY : Input.PROBABILITY)
                  + " already includes the rates in "
                  + FileException.quote(ratesName))
              + ", so they are not counted again");
    }
    return notes;
  }

  private String written(Row row) {
    return upstreamColumn == NO_COLUMN ? "" : row.text(upstreamColumn);
  }

  /** The rates that the file's own columns account for. */
  private String includedIn(Row row) {
    return jobProbabilities == null ? written(row) : with(written(row), StoredForm.JSON_WEIGHT);
  }

  private static boolean has(String names, String name) {
    return (AND + names + AND).contains(AND + name + AND);
  }

  private static String with(String names, String name) {
    return names.isEmpty() ? name : has(names, name) ? names : names + AND + name;
  }

  private <T> Sampled<T> of(Row row, T value, NumberColumn column, int unitColumn) {
    double probability = column.fractionOf(row);
    if (!(probability > 0 && probability <= 1)) {
      throw column.error(row, "is not the probability of a sampled row: above 0 and at most 1");
    }
    try {
      return Sampled.of(value, probability, unitColumn == NO_COLUMN ? "" : row.text(unitColumn));
    } catch (InvalidValueException e) {
      throw file.cellError(row, unitColumn, "is refused. " + e.getMessage());
    }
  }
}
