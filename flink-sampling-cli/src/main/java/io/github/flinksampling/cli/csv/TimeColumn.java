package io.github.flinksampling.cli.csv;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a column's cells as times. */
public final class TimeColumn {
  private static final Pattern SHORT_YEAR =
      Pattern.compile("\\d\\d?[-/.](?:\\d\\d?|\\p{L}{3})[-/.]\\d\\d(?!\\d)");
  private static final Pattern ZONE_NAME = Pattern.compile(":\\d\\d.*\\h(?!GMT)[A-Z]{2,4}T\\b");
  private static final Pattern DAY_NUMBER = Pattern.compile("[2-5]\\d{4}(?:[.,]\\d+)?");
  private static final Pattern WITH_EXPONENT = Pattern.compile("[\\d.]{1,30}[eE]\\+?\\d\\d?");

  private final Table table;
  private final int column;
  private final TwoReadings order;
  private boolean countsSince1970;
  private @Nullable String guess;
  private boolean allFitShortYear = true;
  private @Nullable String shortYearGuess;
  private String previousText = "";
  private long previousTime;

  /**
   * The column of this name.
   *
   * @throws FileException if the file has none
   */
  public TimeColumn(Table table, String name) {
    this.table = table;
    this.column = table.indexOf(name);
    this.order = new TwoReadings(table, column, Notation.DAY_ORDER);
  }

  /** The signature of release 0.1.0. */
  public TimeColumn(CsvFile file, String name) {
    this((Table) file, name);
  }

  /**
   * The row's time in milliseconds since 1970.
   *
   * @throws FileException if the cell is not a time, or is ambiguous
   */
  public long of(Row row) {
    String text = row.text(column);
    // A spreadsheet's 1.66E+09 has lost its digits, but a number in JSON has not.
    if (row.isTypedNumber(column) && WITH_EXPONENT.matcher(text).matches()) {
      text = new BigDecimal(text).toPlainString();
    }
    // Neighbouring rows often share their time, and parsing it is the costliest part of a row.
    if (text.isEmpty() || !text.equals(previousText)) {
      TimeFormat stated = table.dialect().timeFormat();
      previousTime = (stated == null ? read(row, text) : read(row, text, stated)).toEpochMilli();
      previousText = text;
    }
    return previousTime;
  }

  /** The signature of release 0.1.0. */
  public long of(CsvRow row) {
    return of((Row) row);
  }

  /** What was assumed about the cells so far and should be told to the user. */
  public List<String> assumptions() {
    return Stream.ofNullable(guess == null && allFitShortYear ? shortYearGuess : guess).toList();
  }

  /**
   * An error about the row's cell; {@code fault} continues a sentence that starts with its text.
   */
  public FileException error(Row row, String fault) {
    return table.cellError(row, column, fault);
  }

  /** The signature of release 0.1.0. */
  public FileException error(CsvRow row, String fault) {
    return error((Row) row, fault);
  }

  private Instant read(Row row, String text, TimeFormat stated) {
    Instant time = stated.parse(text);
    if (time == null) {
      throw Missing.unreadable(table, row, column, "is not a time in --time-format " + stated, "");
    }
    return time;
  }

  private Instant read(Row row, String text) {
    Readings<Instant> readings = TimeSpellings.parse(text);
    if (readings.any() == null) {
      throw Missing.unreadable(table, row, column, "is not a time", cure(text));
    }
    Instant time = order.choose(row, readings);
    if (time == null) {
      throw error(row, "is ambiguous: give --time-format day-first or --time-format month-first");
    }
    if (!Epochs.isUsual(time) && Epochs.parse(text) != null) {
      doubtCount(row, text, time);
    }
    allFitShortYear = allFitShortYear && Epochs.fitsCompactTimeWithShortYear(text);
    if (allFitShortYear && shortYearGuess == null) {
      shortYearGuess = guessOf(row, time, " yyMMddHHmm");
    }
    return time;
  }

  private void doubtCount(Row row, String text, Instant time) {
    if (!countsSince1970 && Notation.DIGITS.isAmbiguous(text)) {
      if (Evidence.search(table, column, Notation.DIGITS).way() == null) {
        boolean hours = NumberSpellings.digitsFrom(text, 0) == 10;
        throw error(
            row,
            ("is ambiguous: give --time-format " + (hours ? "yyyyMMddHH" : "yyyyMMddHHmm"))
                + (" if it means " + Notation.DIGITS.parse(text).first())
                + (", or --time-format " + (hours ? "seconds" : "millis") + " for " + time));
      }
      countsSince1970 = true;
    }
    if (guess == null) {
      guess = guessOf(row, time, "");
    }
  }

  private String guessOf(Row row, Instant time, String format) {
    return error(row, "is read as " + time + "; if that is wrong, give --time-format" + format)
        .getMessage();
  }

  private static String cure(String text) {
    if (SHORT_YEAR.matcher(text).lookingAt()) {
      return " with a four-digit year; give its pattern, as in --time-format 'M/d/yy H:mm'";
    }
    if (DAY_NUMBER.matcher(text).matches()) {
      return "; if it is a spreadsheet's day number, format it as a date there, else give --time-format";
    }
    if (NumberSpellings.isNumber(text)) {
      return " of a known unit; give --time-format seconds, millis, micros or nanos, or a pattern";
    }
    if (text.length() < 100 && ZONE_NAME.matcher(text).find()) {
      return " with an offset, and a zone's abbreviation can mean several;"
          + " write offsets like -05:00, or give a --time-format with z";
    }
    return "; write times like 2001-01-31T14:05:00, or give their pattern with --time-format";
  }
}
