package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the cells of a column show about the way in which it follows a {@link Notation}. */
final class Evidence {
  /** A cell that fits only one way. */
  record Witness(long line, String text, Way way) {
    @Override
    public String toString() {
      return FileException.quote(text) + " on line " + line;
    }
  }

  private final Notation notation;
  private final Set<DecimalMark> ambiguousMarks = EnumSet.noneOf(DecimalMark.class);
  private @Nullable Witness witness;
  private boolean contradicted;
  private long witnesses;
  private long ambiguous;
  private long values;
  private long texts;

  Evidence(Notation notation) {
    this.notation = notation;
  }

  /** Reads as much of the column as it takes to settle it. */
  static Evidence search(Table table, int column, Notation notation) {
    Evidence evidence = new Evidence(notation);
    try (Rows rows = table.read()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (notation != Notation.DECIMAL_MARK || !row.isTypedNumber(column)) {
          evidence.add(row.line(), row.text(column));
        }
        if (evidence.witness != null && notation.isSettledByOneCell()) {
          break;
        }
      }
    }
    return evidence;
  }

  void add(long line, String text) {
    Readings<?> readings = notation.parse(text);
    if (readings.any() == null) {
      texts += Missing.isMissingValue(text) ? 0 : 1;
      return;
    }
    values++;
    Way way = readings.onlyWay();
    if (way != null) {
      witnesses++;
      witness = witness == null ? new Witness(line, text, way) : witness;
      contradicted |= witness.way() != way;
    } else if (readings.isAmbiguous()) {
      ambiguous++;
      if (notation == Notation.DECIMAL_MARK) {
        ambiguousMarks.add(DecimalMark.in(text));
      }
    }
  }

  /** The cell that settles the column, if it is settled. */
  @Nullable Witness witness() {
    return notation.isSettledByOneCell() || witnesses > ambiguous ? witness : null;
  }

  /** The way of the {@link #witness()}. */
  @Nullable Way way() {
    Witness settling = witness();
    return settling == null ? null : settling.way();
  }

  /** The way in which {@link NumberColumn} reads the column if nothing settles it, or null. */
  @Nullable Way guess(@Nullable DecimalMark usual) {
    return usual != null && ambiguousMarks.equals(Set.of(usual)) ? usual.way() : null;
  }

  /** Whether the column is written in both ways, or has both 1.234 and 1,234 and nothing else. */
  boolean isMixed() {
    return contradicted || (witness == null && ambiguousMarks.size() > 1);
  }

  boolean hasText() {
    return texts > 0;
  }

  boolean isMostlyText() {
    return texts > values;
  }
}
