package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The common ways to write a time. The first reading has the day first, the second the month. */
final class TimeSpellings {
  private static final int MAX_LENGTH = 200;
  private static final String CLOCK =
      "(?<hour>\\d{1,2}):?(?<minute>\\d\\d)"
          + "(?::?(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?(?:\\h*(?<half>[AP])M)?";

  /** A zone's name is passed over only after an offset, since CST and IST each name several. */
  private static final String ZONE =
      "\\h*(?:Z|UTC|GMT)?(?:(?<offset>[-+]\\d\\d(?::?\\d\\d)?)"
          + "(?:\\h(?![AP]M)(?:[a-z]{1,5}|[-+]\\d{2,4}|\\([^()]+\\)))?)?"
          + "(?:\\[[\\w/+-]+\\])?(?:\\hm=[-+][\\d.]+)?";

  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\\h+)?";
  private static final String YEAR = "(?<year>\\d{4})";
  private static final String MONTH = "(?<month>\\d{1,2})";
  private static final String MONTH_NAME = "(?<month>[a-z]{3,9})\\.?";
  private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th)?";
  private static final String CTIME = WEEKDAY + MONTH_NAME + "\\h+" + DAY + "\\h+" + CLOCK;

  private static final Pattern WITH_DOTS = dated(DAY + "\\.\\h?" + MONTH + "\\.\\h?" + YEAR);
  private static final Pattern EITHER_ORDER = dated(DAY + "[-/]" + MONTH + "[-/]" + YEAR);
  private static final List<Pattern> UNAMBIGUOUS =
      List.of(
          dated(YEAR + "[-/.]" + MONTH + "[-/.]" + DAY),
          dated("(?<year>[12]\\d{3})(?<month>\\d\\d)(?<day>\\d\\d)"),
          WITH_DOTS,
          dated(WEEKDAY + DAY + "\\.?[-/\\h]" + MONTH_NAME + ",?[-/\\h]" + YEAR),
          dated(WEEKDAY + MONTH_NAME + "\\h+" + DAY + ",?\\h" + YEAR),
          spelling(CTIME + ZONE + "\\h" + YEAR),
          spelling(CTIME + "\\h+" + YEAR + ZONE),
          spelling(
              "(?<year>(?:19|20)\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)(?<hour>\\d\\d)(?<minute>\\d\\d)"
                  + "(?<second>\\d\\d)(?<fraction>\\d{3})?(?:\\h(?<half>[AP])M)?"
                  + ZONE));

  private TimeSpellings() {}

  /** A count since 1970 is taken for one here; {@link Notation#DIGITS} may doubt that. */
  static Readings<Instant> parse(String cell) {
    Instant counted = Epochs.parse(cell);
    if (counted != null || cell.length() > MAX_LENGTH) {
      return Readings.certain(counted);
    }
    boolean bracketed = cell.startsWith("[") && cell.endsWith("]");
    String text = bracketed ? cell.substring(1, cell.length() - 1) : cell;
    for (Pattern spelling : UNAMBIGUOUS) {
      Matcher parts = spelling.matcher(text);
      if (parts.matches()) {
        return Readings.certain(instant(parts, Way.FIRST));
      }
    }
    Matcher parts = EITHER_ORDER.matcher(text);
    return parts.matches()
        ? new Readings<>(instant(parts, Way.FIRST), instant(parts, Way.SECOND))
        : Readings.certain(null);
  }

  /** A time whose order of day and month is known, which then holds between dots too. */
  static @Nullable Instant parse(String text, Way way) {
    Matcher parts = WITH_DOTS.matcher(text);
    return parts.matches() ? instant(parts, way) : parse(text).under(way);
  }

  static boolean startsWithDayOrMonth(String text) {
    int at = text.startsWith("[") ? 1 : 0;
    int digits = NumberSpellings.digitsFrom(text, at);
    return digits >= 1
        && digits <= 2
        && text.length() >= "1/2/2001".length()
        && "-/".indexOf(text.charAt(at + digits)) >= 0;
  }

  /** Puts the date as 2001-01-31 and keeps the rest. Other spellings stay as they are. */
  static String respell(String text, Way way) {
    Matcher date = EITHER_ORDER.matcher(text).region(text.startsWith("[") ? 1 : 0, text.length());
    if (!date.lookingAt()) {
      return text;
    }
    return String.format(
        Locale.ROOT,
        "%s%s-%02d-%02d%s",
        text.substring(0, date.start()),
        date.group("year"),
        number(date, monthGroup(way)),
        number(date, dayGroup(way)),
        text.substring(date.end("year")));
  }

  private static String dayGroup(Way way) {
    return way == Way.FIRST ? "day" : "month";
  }

  private static String monthGroup(Way way) {
    return way == Way.FIRST ? "month" : "day";
  }

  private static @Nullable Instant instant(Matcher parts, Way way) {
    try {
      String offset = parts.group("offset");
      Month month = month(parts.group(monthGroup(way)));
      return LocalDate.of(number(parts, "year"), month, number(parts, dayGroup(way)))
          .atTime(clock(parts))
          .toInstant(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset));
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static LocalTime clock(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    if (half != null) {
      if (hour > 12) {
        throw new DateTimeException("hour " + hour + " with AM or PM");
      }
      hour = hour % 12 + (half.equalsIgnoreCase("P") ? 12 : 0);
    }
    String fraction = parts.group("fraction");
    int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
    return LocalTime.of(hour, number(parts, "minute"), number(parts, "second"), nanos);
  }

  private static Month month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Month.of(Integer.parseInt(text));
    }
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(() -> new DateTimeException("no month " + text));
  }

  private static int number(Matcher parts, String group) {
    String digits = parts.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  /** Access logs put a colon between the date and the clock. */
  private static Pattern dated(String date) {
    return spelling(date + "(?:(?:T|:|,?\\h+)" + CLOCK + ZONE + ")?");
  }

  private static Pattern spelling(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }
}
