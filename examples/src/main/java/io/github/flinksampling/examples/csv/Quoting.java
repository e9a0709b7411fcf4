package io.github.flinksampling.examples.csv;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** What a double quote at the start of a cell means. */
public enum Quoting {
  /** It opens a cell, in which a quote is written twice. */
  DOUBLE,
  /** It opens a cell, in which a quote has a backslash before it. */
  BACKSLASH,
  /** Nothing: it is text. */
  NONE;

  CSVFormat format(char delimiter) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setQuote(this == NONE ? null : Character.valueOf('"'))
        .setEscape(this == BACKSLASH ? Character.valueOf('\\') : null)
        .get();
  }

  /**
   * Programs that write tabs or bars often quote nothing. It shows when some cell starts with a
   * quote that it does not close, while every line is a whole row.
   *
   * @return the line of the first such cell, or 0 if quotes are to be taken as quotes
   */
  static long lineOfStrayQuote(TextFile file, char delimiter, long firstLine, int width) {
    if (delimiter != '\t' && delimiter != '|') {
      return 0;
    }
    Pattern between = Pattern.compile(Pattern.quote(String.valueOf(delimiter)));
    long stray = 0;
    try (TextReader text = file.read()) {
      for (String line = next(text); line != null; line = next(text)) {
        // Only a line with a quote, or one after a stray quote, can tell anything.
        if (text.lines() < firstLine || (stray == 0 && line.indexOf('"') < 0)) {
          continue;
        }
        CsvRow row = new CsvRow(text.lines(), List.of(between.split(line, -1)));
        boolean whole = row.cells().size() >= width && row.reach() <= width;
        boolean quotedHeader =
            row.line() == firstLine && row.cells().stream().allMatch(Quoting::isQuoted);
        if (quotedHeader || (!whole && row.reach() > 0)) {
          return 0;
        }
        if (stray == 0
            && row.cells().stream().anyMatch(cell -> cell.startsWith("\"") && !isQuoted(cell))) {
          stray = row.line();
        }
      }
    }
    return stray;
  }

  /** Whether the lines of a quoted cell would each be a whole row if its quotes were text. */
  static boolean mayHoldRows(CsvRow row, int column, char delimiter) {
    String cell = row.cells().get(column);
    if (cell.indexOf('\n') < 0 && cell.indexOf('\r') < 0) {
      return false;
    }
    String gap = String.valueOf(delimiter);
    int gaps = row.cells().size() - 1;
    return (gap.repeat(column) + '"' + cell + '"' + gap.repeat(gaps - column))
        .lines()
        .allMatch(
            line -> line.isEmpty() || line.chars().filter(c -> c == delimiter).count() == gaps);
  }

  private static boolean isQuoted(String cell) {
    String text = cell.stripTrailing();
    return text.length() > 1
        && text.startsWith("\"")
        && text.endsWith("\"")
        && !text.substring(1, text.length() - 1).replace("\"\"", "").contains("\"");
  }

  private static @Nullable String next(TextReader text) {
    return text.nextLine(2 * LineGauge.MAX_SAMPLE_ROW_LENGTH);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
