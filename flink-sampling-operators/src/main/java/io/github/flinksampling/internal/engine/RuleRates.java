package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.RuleMatcher;
import io.github.flinksampling.core.rules.RuleRate;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.runtime.RuleMetrics;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a subtask's records the probabilities of the rules in force, and counts them by rule. The
 * words are the {@link NamedWords} of each {@link RuleRate}.
 */
final class RuleRates<T> {
  static final String UNMATCHED = "recordsUnmatched";

  /** A larger set gets its metrics as its rules match, so that idle ones do not use them up. */
  private static final int MOST_REPORTED_AT_ONCE = RuleMetrics.MOST_NAMES / 2;

  private static final long LEAST_CAP_OF_SUBTASK = 4;

  private final Dimensions<? super T> dimensions;
  private final int subtasks;
  private final LongSupplier time;

  /** What was restored, until there are rules. */
  private Map<String, long[]> restored;

  private Rule[] rules = {};
  private RuleRate[] rates = {};
  private RuleMetrics.@Nullable Counters[] counters = {};
  private RuleMatcher<T> matcher;
  private SamplingMetrics metrics;
  private RuleMetrics byRule;
  private boolean warnedOfSmallBudget;

  // Of the record at hand.
  private SubtaskEngine.Host host;
  private int position;

  @SuppressWarnings("NullAway.Init") // Rules come before records, and a host with each record.
  RuleRates(Dimensions<? super T> dimensions, long[] saved, int subtasks) {
    this.dimensions = dimensions;
    this.subtasks = subtasks;
    restored = saved.length == 0 ? Map.of() : NamedWords.read(new Words(saved));
    time = () -> host.now();
  }

  void follow(Rules set, SamplingMetrics subtaskMetrics) {
    if (rules.length == 0) {
      metrics = subtaskMetrics;
      byRule = new RuleMetrics(metrics);
    }
    Map<String, long[]> earlier = rules.length == 0 ? restored : states();
    restored = Map.of();
    rules = set.rules;
    matcher = new RuleMatcher<>(set, dimensions);
    rates = new RuleRate[rules.length];
    counters = new RuleMetrics.Counters[rules.length];
    for (int i = 0; i < rules.length; i++) {
      long[] saved = earlier.getOrDefault(rules[i].name, KeyState.NO_WORDS);
      rates[i] = new RuleRate(rules[i], subtasks, saved);
      counters[i] = rules.length <= MOST_REPORTED_AT_ONCE ? byRule.of(rules[i].name) : null;
    }
    warnOfSurprises();
  }

  private void warnOfSurprises() {
    Stream.of(rules)
        .filter(
            rule -> subtasks > 1 && rule.cap != null && rule.cap < LEAST_CAP_OF_SUBTASK * subtasks)
        .findFirst()
        .ifPresent(
            rule ->
                Warnings.log(
                    "Rule '"
                        + rule.name
                        + "': Its cap is below 4 records for each of "
                        + subtasks
                        + " subtasks. Parts are rounded up, so a storm can keep more than twice the cap. Use a larger cap over a longer period."));
    for (int i = 0; i < rules.length - 1; i++) {
      if (rules[i].where.length == 0 && rules[i].until == null) {
        Warnings.log(
            "Rule '"
                + rules[i + 1].name
                + "' can never match, since '"
                + rules[i].name
                + "' comes before it and takes every record. Move it up.");
        return;
      }
    }
  }

  /** Makes the record the one at hand. */
  @SuppressWarnings("ReferenceEquality") // Storing a reference costs more than comparing it.
  double probabilityOf(T record, SubtaskEngine.Host recordHost) {
    if (host != recordHost) {
      host = recordHost;
    }
    position = matcher.positionOf(record, time);
    double probability = position == rules.length ? ofUnmatched() : ofMatched();
    metrics.offered(probability);
    return probability;
  }

  private double ofMatched() {
    counters().seen.inc();
    RuleRate rate = rates[position];
    double probability = rate.probabilityOf(time);
    if (subtasks > 1 && !warnedOfSmallBudget && rate.isTooSmall()) {
      warnedOfSmallBudget = true;
      Warnings.log(
          "Rule '"
              + rules[position].name
              + "': "
              + Budget.tooSmall(Objects.requireNonNull(rules[position].budget), subtasks)
              + BudgetReport.CURE);
    }
    return probability;
  }

  private double ofUnmatched() {
    metrics.counter(UNMATCHED).inc();
    metrics.warnOnce(
        "Records that match no rule are all kept. The metric sampling.recordsUnmatched counts"
            + " them. End the rules with one that has no condition and no end time.");
    return 1;
  }

  /** The position of the rule of the record at hand. */
  int position() {
    return position;
  }

  /** Counts the record at hand as kept. */
  void selected() {
    metrics.selected();
    if (position < rules.length) {
      counters().selected.inc();
    }
  }

  private RuleMetrics.Counters counters() {
    RuleMetrics.Counters ofRule = counters[position];
    if (ofRule == null) {
      ofRule = byRule.of(rules[position].name);
      counters[position] = ofRule;
    }
    return ofRule;
  }

  long[] save() {
    return NamedWords.write(states(), LongStream.builder());
  }

  private Map<String, long[]> states() {
    Map<String, long[]> states = new LinkedHashMap<>();
    for (int i = 0; i < rules.length; i++) {
      states.put(rules[i].name, rates[i].save());
    }
    return states;
  }
}
