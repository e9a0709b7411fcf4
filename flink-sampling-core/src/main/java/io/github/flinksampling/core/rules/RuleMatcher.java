package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.Dimension;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.internal.Internal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Internal: finds the first rule that matches a record. Rules of equality are filed under their
 * values, so all those on one dimension cost one look-up. The others are tried in turn.
 */
@Internal
public final class RuleMatcher<T> {
  private final List<String> names;
  private final List<?> columns;
  private final Step<T>[] steps;
  private final int ruleCount;

  /** The rules must have passed {@link Rules#check}. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no generic arrays.
  public RuleMatcher(Rules set, Dimensions<? super T> dimensions) {
    names = dimensions.names();
    columns = dimensions.functions();
    ruleCount = set.rules.length;
    List<Step<T>> all = new ArrayList<>();
    Map<String, Step<T>> lookUps = new HashMap<>();
    for (int position = 0; position < ruleCount; position++) {
      Rule rule = set.rules[position];
      List<Condition> rest = new ArrayList<>(List.of(rule.where));
      Condition filed = rest.stream().filter(each -> each.oneOf != null).findFirst().orElse(null);
      rest.remove(filed);
      Candidate<T> candidate = new Candidate<>(position, RuleChecks.endOf(rule), testOf(rest));
      if (filed == null) {
        all.add(new Step<>(candidate, null));
        continue;
      }
      Step<T> lookUp = lookUps.get(filed.dimension);
      if (lookUp == null) {
        lookUp = new Step<>(candidate, columnOf(filed));
        lookUps.put(filed.dimension, lookUp);
        all.add(lookUp);
      }
      for (String value : Objects.requireNonNull(filed.oneOf)) {
        lookUp.byValue.update(value, earlier -> appended(earlier, candidate));
      }
    }
    steps = all.toArray(new Step[0]);
  }

  /**
   * The rule's position, or the number of rules if none matches.
   *
   * @param time is asked only for a rule with an end
   */
  public int positionOf(T record, LongSupplier time) {
    int best = ruleCount;
    for (Step<T> step : steps) {
      if (step.first.position >= best) {
        break;
      }
      if (step.column == null) {
        best = step.first.matches(record, time) ? step.first.position : best;
        continue;
      }
      Object value = step.column.of(record);
      List<Candidate<T>> candidates = value == null ? null : step.byValue.get(value);
      for (int i = 0; candidates != null && i < candidates.size(); i++) {
        Candidate<T> candidate = candidates.get(i);
        if (candidate.position >= best || candidate.matches(record, time)) {
          best = Math.min(best, candidate.position);
          break;
        }
      }
    }
    return best;
  }

  private static <C> List<C> appended(@Nullable List<C> earlier, C candidate) {
    List<C> all = earlier == null ? new ArrayList<>(1) : earlier;
    if (all.isEmpty() || !all.get(all.size() - 1).equals(candidate)) {
      all.add(candidate);
    }
    return all;
  }

  @SuppressWarnings("unchecked") // These are the functions that were given for T.
  private Dimension<T> columnOf(Condition condition) {
    return (Dimension<T>) columns.get(names.indexOf(condition.dimension));
  }

  /** Null if there is nothing to test. */
  private @Nullable Predicate<T> testOf(List<Condition> conditions) {
    return conditions.stream().map(this::testOf).reduce(Predicate::and).orElse(null);
  }

  private Predicate<T> testOf(Condition condition) {
    Dimension<T> column = columnOf(condition);
    String prefix = condition.prefix;
    if (prefix != null) {
      return record -> {
        Object value = column.of(record);
        return value != null && Values.textOf(value).startsWith(prefix);
      };
    }
    if (condition.oneOf != null) {
      ValueIndex<Boolean> values = new ValueIndex<>();
      List.of(condition.oneOf).forEach(value -> values.update(value, earlier -> true));
      return record -> {
        Object value = column.of(record);
        return value != null && values.get(value) != null;
      };
    }
    double least = Objects.requireNonNullElse(condition.atLeast, Double.NEGATIVE_INFINITY);
    // No number is at or above NaN, not even infinity.
    double below = Objects.requireNonNullElse(condition.below, Double.NaN);
    return record -> {
      Object value = column.of(record);
      double number = value == null ? Double.NaN : Values.numberOf(value);
      return number >= least && !(number >= below);
    };
  }

  /** One rule to try; or, with a column, a look-up among the rules from the first on. */
  private static final class Step<T> {
    final Candidate<T> first;
    final @Nullable Dimension<T> column;
    final ValueIndex<List<Candidate<T>>> byValue = new ValueIndex<>();

    Step(Candidate<T> first, @Nullable Dimension<T> column) {
      this.first = first;
      this.column = column;
    }
  }

  /** A rule, less the condition that it is filed under. */
  private static final class Candidate<T> {
    final int position;
    private final long end;
    private final @Nullable Predicate<T> test;

    Candidate(int position, long end, @Nullable Predicate<T> test) {
      this.position = position;
      this.end = end;
      this.test = test;
    }

    boolean matches(T record, LongSupplier time) {
      return (test == null || test.test(record))
          && (end == Long.MAX_VALUE || time.getAsLong() < end);
    }
  }
}
