package io.github.flinksampling.core.rules;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Dimensions;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class RuleMatcherTest {
  private static final Rule.Builder RULE = Rule.named("rule");

  @Test
  void itFindsTheRuleThatTryingEachInTurnFinds() {
    Dimensions<int[]> by =
        Dimensions.of("0", (int[] row) -> row[0])
            .and("1", row -> "" + row[1])
            .and("2", row -> (long) row[2]);
    Random random = new Random(1);
    int matched = 0;
    for (int set = 0; set < 300; set++) {
      Rule[] rules = new Rule[1 + random.nextInt(20)];
      List<Predicate<int[]>> tests = new ArrayList<>();
      Arrays.setAll(rules, i -> randomRule("r" + i, random, tests));
      RuleMatcher<int[]> matcher = new RuleMatcher<>(Rules.of(rules), by);
      for (int record = 0; record < 200; record++) {
        int[] row = random.ints(4, 0, 20).toArray();
        long expected = tests.stream().takeWhile(test -> !test.test(row)).count();
        assertThat(matcher.positionOf(row, () -> row[3])).isEqualTo(expected);
        matched += expected > 0 && expected < rules.length ? 1 : 0;
      }
    }
    assertThat(matched).isGreaterThan(20_000);
  }

  /** A row has three dimensions, and then its time. */
  private static Rule randomRule(String name, Random random, List<Predicate<int[]>> tests) {
    int end = random.nextInt(4) == 0 ? random.nextInt(20) : 20;
    Rule.Builder rule = Rule.named(name);
    rule = end < 20 ? rule.until(Instant.ofEpochMilli(end)) : rule;
    Predicate<int[]> test = row -> row[3] < end;
    for (int left = random.nextInt(20) == 0 ? 0 : 1 + random.nextInt(2); left > 0; left--) {
      int column = random.nextInt(3);
      int a = random.nextInt(20);
      int b = random.nextInt(20);
      int kind = random.nextInt(4);
      if (kind == 0) {
        rule = rule.wherePrefix("" + column, "" + a);
        test = test.and(row -> ("" + row[column]).startsWith("" + a));
      } else if (kind == 1) {
        rule = rule.whereRange("" + column, a, a + b + 1);
        test = test.and(row -> row[column] >= a && row[column] <= a + b);
      } else {
        rule = rule.where("" + column, "" + a, "" + b);
        test = test.and(row -> row[column] == a || row[column] == b);
      }
    }
    tests.add(test);
    return rule.keepAll();
  }

  @Test
  void numbersAreEqualWhateverTheirTypeAndTextOnlyAsItIs() {
    Rule.Builder rule =
        RULE.where("v", "500", "0.10", "9007199254740993", "true", "SECONDS", "007");

    assertThat(List.of(500, 500L, (short) 500, 500.0, 500f, new BigDecimal("5e2"), "500"))
        .allMatch(value -> matches(rule, value));
    assertThat(List.of(0.1, 0.1f, 9007199254740993L, true, ChronoUnit.SECONDS, 7, "007"))
        .allMatch(value -> matches(rule, value));
    assertThat(List.of("500.0", 9007199254740992L, "True", "7", 501, Double.NaN))
        .noneMatch(value -> matches(rule, value));
  }

  @Test
  void aRangeTakesNumbersAndTheirText() {
    Rule.Builder rule = RULE.whereRange("v", 0.7, 600);

    assertThat(List.of(0.7, 0.7f, 599L, "503", "5e2")).allMatch(value -> matches(rule, value));
    assertThat(List.of(600, 0.69, Double.NaN, "", "5f", "n/a", true))
        .noneMatch(value -> matches(rule, value));
    assertThat(matches(RULE.whereRange("v", 1, Double.POSITIVE_INFINITY), 1 / 0.0)).isTrue();
  }

  @Test
  void nullPassesNoTest() {
    assertThat(
            List.of(RULE.where("v", "null"), RULE.wherePrefix("v", ""), RULE.whereRange("v", 0, 1)))
        .noneMatch(rule -> matches(rule, null));
  }

  @Test
  void anEndTimeMayHaveAnOffset() {
    Rule rule = RULE.keepAll();
    rule.until = "1970-01-01T01:00:01+01:00";
    RuleMatcher<Object> matcher = new RuleMatcher<>(Rules.of(rule), Dimensions.none());

    assertThat(matcher.positionOf("", () -> 999)).isZero();
    assertThat(matcher.positionOf("", () -> 1000)).isOne();
  }

  private static boolean matches(Rule.Builder rule, Object value) {
    Dimensions<Object> by = Dimensions.of("v", record -> value);
    return new RuleMatcher<>(Rules.of(rule.keepAll()), by).positionOf("", () -> 0) == 0;
  }
}
