package io.github.flinksampling.cli.csv;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;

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

  /** Programs that write tabs or bars often quote nothing. */
  static boolean isOftenNone(char delimiter) {
    return delimiter == '\t' || delimiter == '|';
  }

  /**
   * That a file quotes nothing shows when some cell starts with a quote that it does not close,
   * while every line is a whole row.
   *
   * @return the line of the first such cell, or 0 if quotes are to be taken as quotes
   */
  static long lineOfStrayQuote(TextFile file, char delimiter, long firstLine, int width) {
    if (!isOftenNone(delimiter)) {
      return 0;
    }
    Pattern between = Pattern.compile(Pattern.quote(String.valueOf(delimiter)));
    CsvRow stray = null;
    boolean justAfterStray = false;
    try (TextReader text = file.read()) {
      for (String line = text.nextLine(true); line != null; line = text.nextLine(true)) {
        // Only a line with a quote, or one after a stray quote, can tell anything.
        if (text.lines() < firstLine || (stray == null && line.indexOf('"') < 0)) {
          continue;
        }
        CsvRow row = new CsvRow(text.lines(), List.of(between.split(line, -1)));
        if (row.reach() == 0) {
          continue;
        }
        boolean whole = row.cells().size() >= width && row.reach() <= width;
        boolean quotedHeader =
            row.line() == firstLine && row.cells().stream().allMatch(Quoting::isQuoted);
        if (quotedHeader || !whole || (stray != null && justAfterStray && continues(stray, row))) {
          return 0;
        }
        justAfterStray = stray == null && row.cells().stream().anyMatch(Quoting::isStray);
        stray = justAfterStray ? row : stray;
      }
    }
    return stray == null ? 0 : stray.line();
  }

  /** Whether a quote is still open, and the next line lacks the numbers that a row would have. */
  private static boolean continues(CsvRow open, CsvRow next) {
    long quotes = String.join("", open.cells()).chars().filter(c -> c == '"').count();
    Set<Integer> above = columnsOfNumbers(open);
    Set<Integer> below = columnsOfNumbers(next);
    return quotes % 2 == 1 && !above.equals(below) && Collections.disjoint(above, below);
  }

  private static Set<Integer> columnsOfNumbers(CsvRow row) {
    return IntStream.range(0, row.cells().size())
        .filter(column -> NumberSpellings.isNumber(row.text(column)))
        .boxed()
        .collect(Collectors.toSet());
  }

  private static boolean isStray(String cell) {
    return cell.startsWith("\"") && !isQuoted(cell);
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

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
