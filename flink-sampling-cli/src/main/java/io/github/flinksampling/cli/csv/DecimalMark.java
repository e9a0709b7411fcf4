package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What sets off a number's decimals. The other mark may then set off thousands. */
public enum DecimalMark {
  POINT,
  COMMA;

  Way way() {
    return this == POINT ? Way.FIRST : Way.SECOND;
  }

  DecimalMark other() {
    return this == POINT ? COMMA : POINT;
  }

  /** The one mark in a number that has two readings. */
  static DecimalMark in(String ambiguous) {
    return ambiguous.indexOf(',') >= 0 ? COMMA : POINT;
  }

  /** Spreadsheets write semicolons where the comma is the decimal mark. */
  static DecimalMark usualAmong(char delimiter) {
    return delimiter == ';' ? COMMA : POINT;
  }

  /** The mark that goes with the delimiter, or null if the numbers show only the other one. */
  static @Nullable DecimalMark usualIn(List<CsvRow> rows, List<String> columns, char delimiter) {
    Set<Way> shown = EnumSet.noneOf(Way.class);
    for (int column = 0; column < columns.size(); column++) {
      Evidence evidence = new Evidence(Notation.DECIMAL_MARK);
      for (CsvRow row : rows) {
        if (column < row.cells().size()) {
          evidence.add(row.line(), row.text(column));
        }
      }
      Way way = evidence.way();
      // A sample's probabilities have a point, whatever its other numbers have.
      if (way != null && !evidence.hasText() && !columns.get(column).equals(Table.PROBABILITY)) {
        shown.add(way);
      }
    }
    DecimalMark usual = usualAmong(delimiter);
    return shown.equals(Set.of(usual.other().way())) ? null : usual;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
