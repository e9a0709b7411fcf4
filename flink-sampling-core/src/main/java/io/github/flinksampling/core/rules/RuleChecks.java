package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Limits;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what is wrong with rules. A mapper may have left any field null. */
final class RuleChecks {
  static final int MOST_RULES = 10_000;
  static final int MOST_CONDITIONS = 16;
  static final int MOST_CHARACTERS = 1_000_000;
  private static final int LONGEST_NAME = 100;

  private RuleChecks() {}

  static void check(Rules set) {
    Checks.inRange("The number of rules", set.rules == null ? 0 : set.rules.length, 1, MOST_RULES);
    Set<String> names = new HashSet<>();
    long characters = 0;
    for (Rule rule : set.rules) {
      require(rule != null, "A rule is null");
      characters += check(rule);
      Checks.inRange("The number of characters in the rules", characters, 0, MOST_CHARACTERS);
      require(names.add(rule.name), "Two rules are named " + quoted(rule.name));
    }
  }

  /** Returns the number of its characters. */
  static long check(Rule rule) {
    String name = Objects.requireNonNullElse(rule.name, "");
    if (name.isBlank() || name.length() > LONGEST_NAME || name.chars().anyMatch(c -> breaks(c))) {
      throw new IllegalArgumentException(
          "A rule's name must be 1 to 100 characters on one line, but was " + quoted(name));
    }
    try {
      checkRate(rule);
      endOf(rule);
      require(rule.where != null, "'where' is null: leave it out to match every record");
      Checks.inRange("The number of conditions", rule.where.length, 0, MOST_CONDITIONS);
      return name.length() + Stream.of(rule.where).mapToLong(RuleChecks::check).sum();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Rule " + quoted(name) + ": " + e.getMessage(), e);
    }
  }

  private static void checkRate(Rule rule) {
    require(
        present(rule.rate, rule.budget, rule.cap) == 1,
        "It needs exactly one of 'rate', 'budget' and 'cap'");
    if (rule.rate != null) {
      require(
          rule.rate >= 0 && rule.rate <= 1,
          "The rate must be between 0 and 1, but was " + rule.rate);
      require(rule.period == null, "A rate has no 'period'");
    } else {
      String what = rule.cap == null ? "The budget" : "The cap";
      Checks.inRange(what, targetOf(rule), 1, Limits.MAX_TARGET);
      Checks.millis("The period", periodOf(rule));
    }
  }

  private static long check(Condition condition) {
    require(condition != null && condition.dimension != null, "A condition has no 'dimension'");
    Double end = condition.atLeast == null ? condition.below : condition.atLeast;
    require(
        present(condition.oneOf, condition.prefix, end) == 1,
        "A condition needs exactly one of 'oneOf', 'prefix' and a range of 'atLeast' or 'below'");
    double least = Objects.requireNonNullElse(condition.atLeast, Double.NEGATIVE_INFINITY);
    double below = Objects.requireNonNullElse(condition.below, Double.POSITIVE_INFINITY);
    require(least < below, "No number is at least " + least + " and below " + below);
    long characters = condition.dimension.length();
    if (condition.oneOf != null) {
      Checks.inRange("The number of values in 'oneOf'", condition.oneOf.length, 1, MOST_CHARACTERS);
      for (String value : condition.oneOf) {
        require(value != null, "A value in 'oneOf' is null");
        characters += Math.max(1, value.length());
      }
    }
    return characters + (condition.prefix == null ? 0 : condition.prefix.length());
  }

  static void checkDimensions(Rules set, List<String> names) {
    for (Rule rule : set.rules) {
      for (Condition condition : rule.where) {
        if (!names.contains(condition.dimension)) {
          throw new IllegalArgumentException(
              "Rule "
                  + quoted(rule.name)
                  + ": There is no dimension "
                  + quoted(condition.dimension)
                  + ". The job has "
                  + names);
        }
      }
    }
  }

  /** The budget or the cap. */
  static long targetOf(Rule rule) {
    return rule.cap == null ? Objects.requireNonNull(rule.budget) : rule.cap;
  }

  static Duration periodOf(Rule rule) {
    String text = Objects.requireNonNullElse(rule.period, "");
    try {
      return Duration.parse(text);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "The period must be like PT30S, PT1M or P1D, but was " + quoted(text));
    }
  }

  /** In milliseconds; the largest long if it has none. */
  static long endOf(Rule rule) {
    if (rule.until == null) {
      return Long.MAX_VALUE;
    }
    try {
      Instant end = DateTimeFormatter.ISO_OFFSET_DATE_TIME.parse(rule.until, Instant::from);
      return end.toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "The end time must be like 2030-01-31T18:00:00Z, but was " + quoted(rule.until));
    }
  }

  private static long present(@Nullable Object... fields) {
    return Stream.of(fields).filter(Objects::nonNull).count();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  /** Short and on one line, since it goes to a log. The parsers' own messages are neither. */
  private static String quoted(String text) {
    StringBuilder shown = new StringBuilder("'");
    text.chars().limit(LONGEST_NAME).forEach(c -> shown.append(breaks(c) ? '?' : (char) c));
    return shown.append(text.length() > LONGEST_NAME ? "...'" : "'").toString();
  }

  private static boolean breaks(int character) {
    int type = Character.getType(character);
    return type == Character.CONTROL
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
