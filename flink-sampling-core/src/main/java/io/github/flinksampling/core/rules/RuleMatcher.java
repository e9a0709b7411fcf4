package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.Dimension;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.internal.Internal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Internal: finds the first rule that matches a record. Each rule is filed under one of its
 * conditions, so a dimension is read once, and all rules of equality on it cost one look-up.
 */
@Internal
public final class RuleMatcher<T> {
  private final List<String> names;
  private final List<?> columns;

  /** In the order of their first rules. */
  private final RuleFile<T>[] files;

  private final Candidate<T>[] unconditional;

  private final int ruleCount;

  /** The rules must have passed {@link Rules#check}. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no generic arrays.
  public RuleMatcher(Rules set, Dimensions<? super T> dimensions) {
    names = dimensions.names();
    columns = dimensions.functions();
    ruleCount = set.rules.length;
    Map<String, RuleFile<T>> byDimension = new LinkedHashMap<>();
    List<Candidate<T>> always = new ArrayList<>();
    for (int position = 0; position < ruleCount; position++) {
      Rule rule = set.rules[position];
      List<Condition> rest = new ArrayList<>(List.of(rule.where));
      rest.sort(Comparator.comparing(condition -> condition.oneOf == null));
      Condition filed = rest.isEmpty() ? null : rest.remove(0);
      Candidate<T> candidate =
          new Candidate<>(
              position,
              RuleChecks.endOf(rule),
              rest.stream().map(this::testOf).toArray(RuleFile[]::new));
      if (filed == null) {
        always.add(candidate);
      } else {
        byDimension.computeIfAbsent(filed.dimension, this::newFile).add(filed, candidate);
      }
    }
    files = byDimension.values().toArray(new RuleFile[0]);
    unconditional = always.toArray(new Candidate[0]);
  }

  /**
   * The rule's position, or the number of rules if none matches. The first three dimensions have a
   * call of their own, which the JIT compiler can inline.
   *
   * @param time is asked only for a rule with an end
   */
  public int positionOf(T record, LongSupplier time) {
    int best = ruleCount;
    if (files.length > 0) {
      best = files[0].firstBefore(best, files[0].column.of(record), record, time);
    }
    if (files.length > 1 && files[1].first < best) {
      best = files[1].firstBefore(best, files[1].column.of(record), record, time);
    }
    if (files.length > 2 && files[2].first < best) {
      best = files[2].firstBefore(best, files[2].column.of(record), record, time);
    }
    for (int i = 3; i < files.length && files[i].first < best; i++) {
      best = files[i].firstBefore(best, files[i].column.of(record), record, time);
    }
    for (Candidate<T> candidate : unconditional) {
      if (candidate.position >= best || candidate.lastsUntil(time)) {
        return Math.min(best, candidate.position);
      }
    }
    return best;
  }

  @SuppressWarnings("unchecked") // These are the functions that were given for T.
  private RuleFile<T> newFile(String dimension) {
    return new RuleFile<>((Dimension<T>) columns.get(names.indexOf(dimension)));
  }

  /** A further condition is a file of its own, with one rule that asks nothing more. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no generic arrays.
  private RuleFile<T> testOf(Condition condition) {
    RuleFile<T> file = newFile(condition.dimension);
    file.add(condition, new Candidate<T>(0, Long.MAX_VALUE, new RuleFile[0]));
    return file;
  }
}
