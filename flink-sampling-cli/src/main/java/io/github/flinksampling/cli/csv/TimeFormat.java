package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.io.Serializable;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The value of {@code --time-format}: an order, a unit, or a pattern of {@code java.time}. */
public final class TimeFormat implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final List<String> ORDERS = List.of("day-first", "month-first");
  private static final List<String> UNITS = List.of("seconds", "millis", "micros", "nanos");
  private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final Pattern SHORT_YEAR = Pattern.compile("(?<![yu])(?:yy|uu)(?![yu])");

  /** As in POSIX, 69 is 1969 and 68 is 2068. */
  private static final int FIRST_SHORT_YEAR = 1969;

  private final String name;
  private transient @Nullable DateTimeFormatter formatter;

  /**
   * The format of this name.
   *
   * @throws IllegalArgumentException if there is none
   */
  public TimeFormat(String name) {
    this.name = name;
    if (!ORDERS.contains(name) && !UNITS.contains(name) && !readsWhatItWrites()) {
      throw new IllegalArgumentException(
          FileException.quote(name)
              + " is none of "
              + String.join(", ", ORDERS)
              + ", "
              + String.join(", ", UNITS)
              + ", and no pattern of a whole date and time like 'M/d/yy H:mm'");
    }
  }

  /** Null if the text does not fit. ISO-8601 always does, since a sample may have been given it. */
  @Nullable Instant parse(String text) {
    if (ORDERS.contains(name)) {
      boolean count = Epochs.parse(text) != null;
      return count
          ? null
          : TimeSpellings.parse(text, name.equals(ORDERS.get(0)) ? Way.FIRST : Way.SECOND);
    }
    if (ISO_DATE.matcher(text).lookingAt() && (UNITS.contains(name) || !hasShapeOfPattern(text))) {
      return TimeSpellings.parse(text).any();
    }
    return UNITS.contains(name) ? Epochs.parse(text, 3 * UNITS.indexOf(name)) : byPattern(text);
  }

  /** The cell written so that it reads the same without this format; null if it can stay. */
  @Nullable String respell(String text) {
    Instant time = parse(text);
    Readings<Instant> unaided = TimeSpellings.parse(text);
    boolean ambiguous = unaided.isAmbiguous() || Notation.DIGITS.isAmbiguous(text);
    // A small count cannot be misread as a time, and may be wanted as a number.
    boolean justNumber = unaided.any() == null && NumberSpellings.isNumber(text);
    if (time == null || justNumber || (!ambiguous && time.equals(unaided.any()))) {
      return null;
    }
    return Arrays.stream(Way.values())
        .map(way -> TimeSpellings.respell(text, way))
        .filter(respelled -> Readings.certain(time).equals(TimeSpellings.parse(respelled)))
        .filter(respelled -> !respelled.equals(text))
        .findFirst()
        .orElse(time.toString());
  }

  private boolean readsWhatItWrites() {
    try {
      return byPattern(formatter().format(Instant.EPOCH.atZone(ZoneId.of("UTC")))) != null;
    } catch (IllegalArgumentException | DateTimeException e) {
      return false;
    }
  }

  private boolean hasShapeOfPattern(String text) {
    ParsePosition end = new ParsePosition(0);
    return formatter().parseUnresolved(text, end) != null && end.getIndex() == text.length();
  }

  private @Nullable Instant byPattern(String text) {
    try {
      TemporalAccessor parsed = formatter().parse(text);
      LocalTime clock = parsed.query(TemporalQueries.localTime());
      // Part of a clock, such as hh without AM or PM, must not pass for midnight.
      if (clock == null
          && Arrays.stream(ChronoField.values())
              .anyMatch(field -> field.isTimeBased() && parsed.isSupported(field))) {
        return null;
      }
      ZoneId zone = parsed.query(TemporalQueries.offset());
      if (zone == null) {
        zone = Objects.requireNonNullElse(parsed.query(TemporalQueries.zone()), ZoneOffset.UTC);
      }
      LocalDate date = LocalDate.from(parsed);
      return date.getYear() > 9999
          ? null
          : ZonedDateTime.of(date, clock == null ? LocalTime.MIDNIGHT : clock, zone).toInstant();
    } catch (DateTimeException e) {
      return null;
    }
  }

  private DateTimeFormatter formatter() {
    if (formatter == null) {
      DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
      Matcher year = SHORT_YEAR.matcher(name);
      if (year.find()) {
        builder
            .appendPattern(name.substring(0, year.start()))
            .appendValueReduced(ChronoField.YEAR, 2, 2, FIRST_SHORT_YEAR)
            .appendPattern(name.substring(year.end()));
      } else {
        builder.appendPattern(name).parseDefaulting(ChronoField.ERA, 1);
      }
      formatter = builder.toFormatter(Locale.US).withResolverStyle(ResolverStyle.STRICT);
    }
    return formatter;
  }

  @Override
  public String toString() {
    return name;
  }
}
