package io.github.flinksampling.cli.csv;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Times that are written as a count since 1970. */
final class Epochs {
  private static final Pattern COUNT = Pattern.compile("-?\\d{1,19}(?:\\.\\d{1,18})?");
  private static final Pattern COMPACT = Pattern.compile("\\d{10}(?:\\d\\d)?(?:\\.0+)?");
  private static final BigDecimal LAST_SECOND = BigDecimal.valueOf(253_402_300_799L);
  private static final Instant USUAL_FROM = Instant.ofEpochSecond(1_000_000_000);
  private static final Instant USUAL_UNTIL = Instant.ofEpochSecond(2_000_000_000);

  private Epochs() {}

  /** The number of digits tells the unit for all times from 1973 to 2286. */
  static @Nullable Instant parse(String text) {
    int digits = NumberSpellings.digitsFrom(text, 0);
    return digits < 9 || digits % 3 == 2 ? null : parse(text, (digits - 9) / 3 * 3);
  }

  /** A count whose unit is a second with so many decimals: 3 for milliseconds. */
  static @Nullable Instant parse(String text, int decimals) {
    if (!COUNT.matcher(text).matches()) {
      return null;
    }
    BigDecimal seconds = new BigDecimal(text).movePointLeft(decimals);
    if (seconds.abs().compareTo(LAST_SECOND) > 0) {
      return null;
    }
    BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
    return Instant.ofEpochSecond(
        whole.longValue(), seconds.subtract(whole).movePointRight(9).longValue());
  }

  /** Outside 2001 to 2033 a number may well count something else, such as time since a start. */
  static boolean isUsual(Instant time) {
    return !time.isBefore(USUAL_FROM) && time.isBefore(USUAL_UNTIL);
  }

  static boolean hasShapeOfCompactTime(String text) {
    return (text.startsWith("19") || text.startsWith("20")) && COMPACT.matcher(text).matches();
  }

  /** From 2010 to 2019, yyMMddHHmm has the digits of the usual seconds. */
  static boolean fitsCompactTimeWithShortYear(String text) {
    return text.length() == 10 && parseBesideCompactTime("20" + text).first() != null;
  }

  /** The first reading is yyyyMMddHH or yyyyMMddHHmm, and the second a count. */
  static Readings<Instant> parseBesideCompactTime(String text) {
    Instant compact =
        hasShapeOfCompactTime(text)
            ? TimeSpellings.parse((text.replaceFirst("\\..*", "") + "0000").substring(0, 14)).any()
            : null;
    return new Readings<>(compact, parse(text));
  }
}
