package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The common ways to write a number. The first reading has a decimal point, the second a comma. */
final class NumberSpellings {
  private static final int MAX_LENGTH = 400;
  private static final int MAX_EXACT_DIGITS = 15;
  private static final Pattern WITH_POINT = notation('.', ',');
  private static final Pattern WITH_COMMA = notation(',', '.');

  /** Accounts write a negative amount as ($5), $(5), (5) € or 5-. */
  private static final Pattern IN_ACCOUNTS =
      Pattern.compile("(\\p{Sc}?)\\h*\\(\\h*([^()]*?)\\h*\\)\\h?(\\p{Sc}|%)?|([^-]+)-");

  private static final Pattern SIGN_AFTER_CURRENCY = Pattern.compile("^(\\p{Sc})\\h?([-\u2212])");

  private NumberSpellings() {}

  static boolean isNumber(String text) {
    return parse(text.strip()).any() != null;
  }

  static Readings<Double> parse(String text) {
    if (text.isEmpty() || text.length() > MAX_LENGTH || Character.isLetter(text.charAt(0))) {
      return Readings.certain(null);
    }
    int digits = digitsFrom(text, 0);
    if (digits == text.length() && digits <= MAX_EXACT_DIGITS) {
      return Readings.certain((double) Long.parseLong(text));
    }
    if (digits > 0 && isDigitsAroundMark(text, digits)) {
      return parseAroundMark(text, digits);
    }
    String signed = withSignFirst(text);
    return new Readings<>(parse(signed, WITH_POINT, '.'), parse(signed, WITH_COMMA, ','));
  }

  static boolean hasMarkBeforeThreeDigits(String text) {
    int mark = lastMark(text);
    return mark > 0 && digitsFrom(text, mark + 1) == 3;
  }

  /** A mark for thousands is dropped, and decimals get a fourth digit. */
  static String respell(String ambiguous, Way way) {
    int mark = lastMark(ambiguous);
    StringBuilder text = new StringBuilder(ambiguous);
    boolean decimal = DecimalMark.in(ambiguous).way() == way;
    return (decimal ? text.insert(mark + 4, '0') : text.deleteCharAt(mark)).toString();
  }

  static int digitsFrom(String text, int start) {
    int end = start;
    while (end < text.length() && isDigit(text.charAt(end))) {
      end++;
    }
    return end - start;
  }

  private static boolean isDigitsAroundMark(String text, int mark) {
    return lastMark(text) == mark
        && mark + 1 + digitsFrom(text, mark + 1) == text.length()
        && text.length() <= 2 * MAX_EXACT_DIGITS;
  }

  /** The commonest numbers bypass the patterns, which would double the time of a pass. */
  private static Readings<Double> parseAroundMark(String text, int mark) {
    String whole = text.substring(0, mark);
    String rest = text.substring(mark + 1);
    Double decimals = Double.valueOf(whole + "." + rest);
    boolean grouped = mark <= 3 && text.charAt(0) != '0' && rest.length() == 3;
    Double thousands = grouped ? Double.valueOf((double) Long.parseLong(whole + rest)) : null;
    return text.charAt(mark) == '.'
        ? new Readings<>(decimals, thousands)
        : new Readings<>(thousands, decimals);
  }

  private static int lastMark(String text) {
    return Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
  }

  private static String withSignFirst(String text) {
    if (isDigit(text.charAt(0)) && !text.endsWith("-")) {
      return text;
    }
    Matcher negative = IN_ACCOUNTS.matcher(text);
    return negative.matches()
        ? negative.replaceFirst("-$1$2$3$4")
        : SIGN_AFTER_CURRENCY.matcher(text).replaceFirst("$2$1");
  }

  private static @Nullable Double parse(String text, Pattern notation, char decimalMark) {
    Matcher number = notation.matcher(text);
    if (!number.matches()) {
      return null;
    }
    StringBuilder plain = new StringBuilder(number.group("minus") == null ? "" : "-");
    for (int i = number.start("digits"); i < number.end("digits"); i++) {
      char c = text.charAt(i);
      if (c == decimalMark || isDigit(c)) {
        plain.append(c == decimalMark ? '.' : c);
      }
    }
    String exponent = number.group("exponent");
    if (exponent != null) {
      plain.append(exponent.equals("%") ? "e-2" : exponent);
    }
    double value = Double.parseDouble(plain.toString());
    return Double.isFinite(value) ? value : null;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static Pattern notation(char decimalMark, char groupMark) {
    String group = "[" + groupMark + "]";
    String thousands = "[1-9]\\d{0,2}(?:(?:" + group + "\\d{3})+|(?:[\\h'\u2019]\\d{3})+)(?![eE])";
    String lakhs = groupMark == ',' ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
    String mark = "[" + decimalMark + "]";
    String whole = "(?:\\d++|" + thousands + lakhs + ")";
    return Pattern.compile(
        "(?:\\+|(?<minus>[-\u2212]))?(?:\\p{Sc}\\h*)?"
            + ("(?<digits>" + whole + "(?:" + mark + "\\d*+)?|" + mark + "\\d++)")
            + "\\h?(?:(?<exponent>[eE][-+]?\\d++|%)|\\p{Sc})?");
  }
}
