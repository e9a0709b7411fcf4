package io.github.flinksampling.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Everything that goes to standard error. Each message is one line. */
final class Messages {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private Messages() {}

  static void error(String message) {
    print("error: " + message);
  }

  static void note(String message) {
    print("note: " + message);
  }

  /** Messages quote cells, which must neither break the line nor steer the terminal. */
  static void print(String message) {
    System.err.println(
        CONTROL.matcher(message).replaceAll(c -> Matcher.quoteReplacement(escape(c.group()))));
  }

  static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String rows(long number) {
    return count(number) + (number == 1 ? " row" : " rows");
  }

  private static String escape(String character) {
    return character.equals("\n") ? "\\n" : String.format("\\u%04x", character.codePointAt(0));
  }
}
