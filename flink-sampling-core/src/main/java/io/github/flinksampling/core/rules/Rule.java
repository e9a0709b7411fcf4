package io.github.flinksampling.core.rules;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One of the {@link Rules}: which records it is for, and how many of them to keep. It has exactly
 * one of {@link #rate}, {@link #budget} and {@link #cap}. In code, start with {@link #named}.
 *
 * @since 0.3.0
 */
public final class Rule implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Names its metrics, and its budget across updates: 1 to 100 characters, on one line. */
  public String name = "";

  /** At most 16 conditions, which must all hold. With none, every record matches. */
  public Condition[] where = {};

  /** The probability of each record, from 0 to 1. */
  public @Nullable Double rate;

  /** About so many records are kept in each {@link #period}. */
  public @Nullable Long budget;

  /** So many records of each {@link #period} are all kept, and about half as many of the rest. */
  public @Nullable Long cap;

  /** Of a budget or a cap, as {@link Duration#parse} reads it: {@code PT1M} is a minute. */
  public @Nullable String period;

  /** The time from which no record matches, such as {@code 2030-01-31T18:00:00Z}. */
  public @Nullable String until;

  /** For mappers. */
  public Rule() {}

  /** Starts a rule that matches every record. */
  public static Builder named(String name) {
    return new Builder(Objects.requireNonNull(name, "name"), new Condition[0], null);
  }

  private List<@Nullable Object> fields() {
    return Arrays.asList(
        name, where == null ? null : Arrays.asList(where), rate, budget, cap, period, until);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rule && fields().equals(((Rule) other).fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  @Override
  public String toString() {
    return name
        + " where "
        + Arrays.toString(where)
        + (rate == null ? "" : " rate " + rate)
        + (budget == null ? "" : " budget " + budget)
        + (cap == null ? "" : " cap " + cap)
        + (period == null ? "" : " per " + period)
        + (until == null ? "" : " until " + until);
  }

  /**
   * Collects a rule's conditions. The {@code keep} methods finish the rule, and throw an {@link
   * IllegalArgumentException} if any part of it is bad. Immutable.
   */
  public static final class Builder {
    private final String name;
    private final Condition[] where;
    private final @Nullable String until;

    private Builder(String name, Condition[] where, @Nullable String until) {
      this.name = name;
      this.where = where;
      this.until = until;
    }

    /** Only records whose value of a dimension equals one of these: see {@link Condition#oneOf}. */
    public Builder where(String dimension, String... values) {
      return and(dimension, condition -> condition.oneOf = values.clone());
    }

    /** Only records whose value of a dimension starts with this text. */
    public Builder wherePrefix(String dimension, String prefix) {
      return and(dimension, condition -> condition.prefix = prefix);
    }

    /**
     * Only records whose value of a dimension is a number in this range. One of its ends may be
     * infinite.
     */
    public Builder whereRange(String dimension, double atLeast, double below) {
      return and(
          dimension,
          condition -> {
            // JSON has no infinity.
            condition.atLeast = atLeast == Double.NEGATIVE_INFINITY ? null : atLeast;
            condition.below = below == Double.POSITIVE_INFINITY ? null : below;
          });
    }

    /** Only records before this time: by their timestamps, or by the clock if they have none. */
    public Builder until(Instant end) {
      return new Builder(name, where, end.toString());
    }

    /** Keeps every record. */
    public Rule keepAll() {
      return atRate(1);
    }

    /**
     * Keeps the first {@code cap} records of each period. Any more share a budget of half the cap,
     * so that a storm keeps at most twice the cap, and can still be counted.
     */
    public Rule keepAllUpTo(long cap, Duration period) {
      return finish(period, rule -> rule.cap = cap);
    }

    /** Keeps each record with this probability. No estimate includes records that get 0. */
    public Rule atRate(double rate) {
      return finish(null, rule -> rule.rate = rate);
    }

    /** Keeps about {@code target} records per period, as a {@code Budget} does. */
    public Rule withinBudget(long target, Duration period) {
      return finish(period, rule -> rule.budget = target);
    }

    private Builder and(String dimension, Consumer<Condition> test) {
      Condition condition = new Condition();
      condition.dimension = dimension;
      test.accept(condition);
      Condition[] more = Arrays.copyOf(where, where.length + 1);
      more[where.length] = condition;
      return new Builder(name, more, until);
    }

    private Rule finish(@Nullable Duration period, Consumer<Rule> rate) {
      Rule rule = new Rule();
      rule.name = name;
      rule.where = where.clone();
      rule.until = until;
      rule.period = period == null ? null : period.toString();
      rate.accept(rule);
      RuleChecks.check(rule);
      return rule;
    }
  }
}
