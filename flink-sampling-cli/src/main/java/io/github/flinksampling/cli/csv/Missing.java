package io.github.flinksampling.cli.csv;

import java.util.Locale;
import java.util.Set;

/** The ways to write that a cell has no value. */
public final class Missing {
  private static final Set<String> ANYWHERE =
      Set.of("", "NA", "N/A", "n/a", "#N/A", "NaN", "null", "NULL", "\\N");

  /** Among names these may be meant: Na is sodium, and None a category. */
  private static final Set<String> AMONG_VALUES =
      Set.of(
          "na", "n/a", "#n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "nil", "-", "--",
          "\u2013", "\u2014", ".", "..", "?", "#div/0!", "#value!", "#ref!", "#num!", "#null!",
          "#name?");

  private static final int LONGEST = 7;

  private Missing() {}

  /** For a column of keys or groups. */
  public static boolean isMissingName(String text) {
    return text.length() <= LONGEST && ANYWHERE.contains(text);
  }

  /** For a column of numbers or times. */
  public static boolean isMissingValue(String text) {
    return isMissingName(text)
        || (text.length() <= LONGEST && AMONG_VALUES.contains(text.toLowerCase(Locale.ROOT)));
  }

  /** The error for a cell that is no number or no time, with the way on if it is just missing. */
  static FileException unreadable(Table table, Row row, int column, String fault, String cure) {
    String text = row.text(column);
    String cause = text.isEmpty() ? "the cell is empty" : FileException.quote(text) + " " + fault;
    return new FileException(
        table.name(),
        row.line(),
        table.columns().get(column),
        cause + (isMissingValue(text) ? "; --skip-missing leaves such rows out" : cure));
  }
}
