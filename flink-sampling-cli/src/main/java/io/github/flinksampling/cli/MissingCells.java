package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.Missing;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Table;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds and counts the rows that {@code --skip-missing} leaves out. */
final class MissingCells {
  private final List<String> columns;
  private final boolean skips;
  private final int[] nameColumns;
  private final int[] valueColumns;
  private final Set<String> columnsWithGaps = new LinkedHashSet<>();

  /** These may have been meant, as NA for North America. */
  private final Set<String> missingNames = new LinkedHashSet<>();

  private long rows;

  /** The columns in use hold either {@code names} of keys and groups, or numbers and times. */
  MissingCells(Table table, InputOptions options, List<String> names, List<String> values) {
    this.columns = table.columns();
    this.skips = options.skipMissing;
    this.nameColumns =
        names.stream()
            .flatMap(list -> table.indexesOf(list).stream())
            .mapToInt(column -> column)
            .toArray();
    this.valueColumns =
        Stream.concat(values.stream(), Stream.ofNullable(options.upstreamRate))
            .mapToInt(table::indexOf)
            .toArray();
  }

  boolean leavesOut(Row row) {
    if (!skips) {
      return false;
    }
    for (int column : valueColumns) {
      if (Missing.isMissingValue(row.text(column))) {
        return count(column);
      }
    }
    for (int column : nameColumns) {
      if (Missing.isMissingName(row.text(column))) {
        if (!row.text(column).isEmpty()) {
          missingNames.add(row.text(column));
        }
        return count(column);
      }
    }
    return false;
  }

  List<String> notes() {
    if (!skips) {
      return List.of();
    }
    String where = " with no value in " + FileException.quote(columnsWithGaps, Integer.MAX_VALUE);
    if (!missingNames.isEmpty()) {
      where +=
          ", and took " + FileException.quote(missingNames, Integer.MAX_VALUE) + " for no name";
    }
    return List.of("--skip-missing left out " + Messages.rows(rows) + (rows == 0 ? "" : where));
  }

  private boolean count(int column) {
    columnsWithGaps.add(columns.get(column));
    rows++;
    return true;
  }
}
