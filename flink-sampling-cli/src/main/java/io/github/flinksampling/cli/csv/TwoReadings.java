package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Evidence.Witness;
import io.github.flinksampling.cli.csv.Readings.Way;
import org.jspecify.annotations.Nullable;

/**
 * A column that follows one of two ways, such as day first or month first. The first cell that fits
 * only one of them settles it for all cells, also for those above.
 */
final class TwoReadings {
  private final Table table;
  private final int column;
  private final Notation notation;
  private @Nullable Witness witness;
  private boolean searched;

  TwoReadings(Table table, int column, Notation notation) {
    this.table = table;
    this.column = column;
    this.notation = notation;
  }

  /** The value of a cell that has one, or null if it has two and the column does not tell which. */
  <V> @Nullable V choose(Row row, Readings<V> readings) {
    if (readings.isAmbiguous()) {
      if (witness == null && !searched) {
        searched = true;
        witness = Evidence.search(table, column, notation).witness();
      }
      return witness == null ? null : readings.under(witness.way());
    }
    Way way = readings.onlyWay();
    if (way != null && witness == null) {
      witness = new Witness(row.line(), row.text(column), way);
    } else if (way != null && witness != null && way != witness.way()) {
      throw table.cellError(
          row, column, "is written another way than " + witness + "; use one way in a column");
    }
    return readings.any();
  }

  /** The cell that has settled the column so far. */
  @Nullable Witness witness() {
    return witness;
  }
}
