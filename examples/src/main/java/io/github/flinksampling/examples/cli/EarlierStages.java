package io.github.flinksampling.examples.cli;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.CsvReader;
import io.github.flinksampling.examples.csv.CsvRow;
import io.github.flinksampling.examples.csv.NumberColumn;

/** Reads how the rows of a sample file were kept. */
final class EarlierStages {
  /** The column that {@code --keep-whole} writes: each row's {@link Sampled#unit()}. */
  static final String KEYS = "inclusion_key_hash";

  static final int NO_COLUMN = -1;

  private final CsvFile file;
  private final NumberColumn probabilities;
  private final int keysColumn;

  EarlierStages(CsvFile file) {
    this.file = file;
    probabilities = new NumberColumn(file, Input.PROBABILITY);
    keysColumn = keysColumnOf(file);
  }

  /** A user's own column may have the name too, so its first filled cell must look like ours. */
  static int keysColumnOf(CsvFile file) {
    if (!file.has(Input.PROBABILITY) || !file.has(KEYS)) {
      return NO_COLUMN;
    }
    int column = file.indexOf(KEYS);
    try (CsvReader rows = file.read()) {
      for (CsvRow row = rows.next(); row != null; row = rows.next()) {
        if (!row.text(column).isEmpty()) {
          return row.text(column).matches("(?s)[0-9a-f]{16}@.*") ? column : NO_COLUMN;
        }
      }
    }
    return column;
  }

  /** As written; {@link #of} checks it. */
  String unitOf(CsvRow row) {
    return keysColumn == NO_COLUMN ? "" : row.text(keysColumn);
  }

  <T> Sampled<T> of(CsvRow row, T value) {
    double probability = probabilities.of(row);
    if (!(probability > 0 && probability <= 1)) {
      throw probabilities.error(
          row, "is not the probability of a sampled row: above 0 and at most 1");
    }
    try {
      return Sampled.of(value, probability, unitOf(row));
    } catch (InvalidValueException e) {
      throw file.cellError(row, keysColumn, "is refused. " + e.getMessage());
    }
  }
}
