package io.github.flinksampling.cli.csv;

import java.util.List;

/**
 * The cells of one row, as they were written.
 *
 * @param line the line on which the row starts, from 1
 */
public record CsvRow(long line, List<String> cells) implements Row {
  @Override
  public String text(int column) {
    return Row.strip(cells.get(column));
  }

  /** The number of cells up to the last that is not blank. */
  int reach() {
    int reach = cells.size();
    while (reach > 0 && text(reach - 1).isEmpty()) {
      reach--;
    }
    return reach;
  }

  boolean startsLikeComment() {
    return text(0).startsWith("#");
  }
}
