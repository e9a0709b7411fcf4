package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Internal: valid rules as 64-bit words. A field that may be absent starts with 1 or 0.
 *
 * <pre>
 * the format, 1; the number of rules
 * for each rule       name, rate, budget, cap, period, until; the number of conditions
 * for each condition  dimension, prefix, atLeast, below; the number of values, and each value
 * </pre>
 */
@Internal
public final class RuleWords {
  private static final long FORMAT = 1;

  private RuleWords() {}

  public static long[] of(Rules set) {
    LongStream.Builder out = LongStream.builder().add(FORMAT).add(set.rules.length);
    for (Rule rule : set.rules) {
      Words.addText(rule.name, out);
      addOptional(out, rule.rate, rule.budget, rule.cap, rule.period, rule.until);
      out.add(rule.where.length);
      for (Condition condition : rule.where) {
        Words.addText(condition.dimension, out);
        addOptional(out, condition.prefix, condition.atLeast, condition.below);
        String[] values = condition.oneOf == null ? new String[0] : condition.oneOf;
        out.add(values.length);
        for (String value : values) {
          Words.addText(value, out);
        }
      }
    }
    return out.build().toArray();
  }

  private static void addOptional(LongStream.Builder out, @Nullable Object... fields) {
    for (Object field : fields) {
      out.add(field == null ? 0 : 1);
      if (field instanceof String) {
        Words.addText((String) field, out);
      } else if (field != null) {
        out.add(field instanceof Double ? Words.of((Double) field) : (Long) field);
      }
    }
  }

  public static Rules read(long[] saved) {
    Words words = new Words(saved);
    words.nextLong("the rules' format", FORMAT, FORMAT);
    Rule[] rules = new Rule[words.nextInt("the number of rules", 1, RuleChecks.MOST_RULES)];
    for (int i = 0; i < rules.length; i++) {
      rules[i] = nextRule(words);
    }
    words.end();
    try {
      return Rules.of(rules);
    } catch (IllegalArgumentException e) {
      throw new CorruptStateException("the rules are not valid. " + e.getMessage());
    }
  }

  private static Rule nextRule(Words words) {
    Rule rule = new Rule();
    rule.name = words.nextText();
    rule.rate = optional(words, () -> Double.longBitsToDouble(words.nextWord()));
    rule.budget = optional(words, words::nextWord);
    rule.cap = optional(words, words::nextWord);
    rule.period = optional(words, words::nextText);
    rule.until = optional(words, words::nextText);
    rule.where =
        new Condition[words.nextInt("the number of conditions", 0, RuleChecks.MOST_CONDITIONS)];
    for (int i = 0; i < rule.where.length; i++) {
      rule.where[i] = nextCondition(words);
    }
    return rule;
  }

  private static Condition nextCondition(Words words) {
    Condition condition = new Condition();
    condition.dimension = words.nextText();
    condition.prefix = optional(words, words::nextText);
    condition.atLeast = optional(words, () -> Double.longBitsToDouble(words.nextWord()));
    condition.below = optional(words, () -> Double.longBitsToDouble(words.nextWord()));
    List<String> values = new ArrayList<>();
    int count = words.nextInt("the number of values", 0, RuleChecks.MOST_CHARACTERS);
    while (values.size() < count) {
      values.add(words.nextText());
    }
    condition.oneOf = values.isEmpty() ? null : values.toArray(new String[0]);
    return condition;
  }

  private static <V> @Nullable V optional(Words words, Supplier<V> field) {
    return words.nextInt("the flag for a rule's field", 0, 1) == 1 ? field.get() : null;
  }
}
