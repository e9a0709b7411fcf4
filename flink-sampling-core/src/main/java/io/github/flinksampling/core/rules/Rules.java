package io.github.flinksampling.core.rules;

import io.github.flinksampling.core.Dimensions;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sampling policy. The first rule that matches a record decides on it, and a record that matches
 * none is kept.
 *
 * <pre>{@code
 * Rules.of(
 *     Rule.named("errors").where("status", "500", "503").keepAll(),
 *     Rule.named("health").where("path", "/health").atRate(0.0001),
 *     Rule.named("rest").withinBudget(1000, Duration.ofMinutes(1)))
 * }</pre>
 *
 * <p>It is plain data with public fields, so that a JSON mapper reads and writes it without any
 * setup, and Flink sends it as a POJO. Reading checks nothing: a bad set thus reaches the sampler,
 * which refuses it and goes on. A sampler takes a copy, and does not see later changes to a field.
 *
 * <p>A set has 1 to 10,000 rules, with at most a million characters of text in all.
 *
 * @since 0.3.0
 */
public final class Rules implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The rules, in the order in which they are tried. */
  public Rule[] rules = {};

  /** For mappers. Without a rule, the set is not yet valid. */
  public Rules() {}

  /**
   * These rules, in this order.
   *
   * @throws IllegalArgumentException if a rule is bad, two have one name, or the set is past a
   *     limit
   */
  public static Rules of(Rule... rules) {
    Rules set = new Rules();
    set.rules = rules.clone();
    RuleChecks.check(set);
    return set;
  }

  /**
   * Checks the set as a sampler with these dimensions would, say before it is published.
   *
   * @throws IllegalArgumentException with the reason for which the sampler would refuse it
   */
  public void check(Dimensions<?> dimensions) {
    RuleChecks.check(this);
    RuleChecks.checkDimensions(this, dimensions.names());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rules && Arrays.equals(rules, ((Rules) other).rules);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(rules);
  }

  @Override
  public String toString() {
    return Arrays.toString(rules);
  }
}
