package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.Missing;
import io.github.flinksampling.cli.csv.NumberColumn;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads how the rows of a file were kept: by {@code sample}, upstream, both or not at all. */
final class EarlierStages {
  /** The column that {@code --keep-whole} writes: each row's {@link Sampled#unit()}. */
  static final String KEYS = "inclusion_key_hash";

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
  private boolean ratesWereIncluded;

  EarlierStages(Table file, @Nullable String upstreamRate) {
    this.file = file;
    probabilities = file.has(Input.PROBABILITY) ? new NumberColumn(file, Input.PROBABILITY) : null;
    keysColumn = keysColumnOf(file);
    rates = upstreamRate == null ? null : new NumberColumn(file, upstreamRate);
    ratesColumn = upstreamRate == null ? NO_COLUMN : file.indexOf(upstreamRate);
    ratesName = upstreamRate == null ? "" : Row.strip(file.columns().get(ratesColumn));
    upstreamColumn =
        rates != null && probabilities != null && file.has(UPSTREAM)
            ? file.indexOf(UPSTREAM)
            : NO_COLUMN;
  }

  /** A user's own column may have the name too, so its first filled cell must look like ours. */
  static int keysColumnOf(Table file) {
    if (!file.has(Input.PROBABILITY) || !file.has(KEYS)) {
      return NO_COLUMN;
    }
    int column = file.indexOf(KEYS);
    try (Rows rows = file.read()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (!row.text(column).isEmpty()) {
          return row.text(column).matches("(?s)[0-9a-f]{16}@.*") ? column : NO_COLUMN;
        }
      }
    }
    return column;
  }

  /** As written; {@link #of} checks it. */
  String unitOf(Row row) {
    return keysColumn == NO_COLUMN ? "" : row.text(keysColumn);
  }

  /** The value for {@link #UPSTREAM}, now that this run has included its rates. */
  String upstreamOf(Row row) {
    String earlier = upstreamColumn == NO_COLUMN ? "" : row.text(upstreamColumn);
    if (earlier.isEmpty()) {
      return ratesName;
    }
    return includesRates(row) ? earlier : earlier + AND + ratesName;
  }

  <T> Sampled<T> of(Row row, T value) {
    Sampled<T> sampled =
        probabilities == null ? Sampled.of(value, 1) : of(row, value, probabilities);
    if (rates == null) {
      return sampled;
    }
    if (includesRates(row)) {
      ratesWereIncluded = true;
      return sampled;
    }
    double rate = rates.of(row);
    if (rate < 1) {
      throw rates.error(row, "is not the N of a rate of 1 in N, which is at least 1");
    }
    return Sampled.flatten(Sampled.of(sampled, 1 / rate));
  }

  boolean lacksRate(Row row) {
    return ratesColumn != NO_COLUMN && Missing.isMissingValue(row.text(ratesColumn));
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>(rates == null ? List.of() : rates.assumptions());
    if (ratesWereIncluded) {
      notes.add(
          (Input.PROBABILITY + " already includes the rates in " + FileException.quote(ratesName))
              + ", so they are not counted again");
    }
    return notes;
  }

  private boolean includesRates(Row row) {
    return upstreamColumn != NO_COLUMN
        && (AND + row.text(upstreamColumn) + AND).contains(AND + ratesName + AND);
  }

  private <T> Sampled<T> of(Row row, T value, NumberColumn column) {
    double probability = column.fractionOf(row);
    if (!(probability > 0 && probability <= 1)) {
      throw column.error(row, "is not the probability of a sampled row: above 0 and at most 1");
    }
    try {
      return Sampled.of(value, probability, unitOf(row));
    } catch (InvalidValueException e) {
      throw file.cellError(row, keysColumn, "is refused. " + e.getMessage());
    }
  }
}
