package io.github.flinksampling.core.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RuleRateTest {
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final Rule CAPPED = Rule.named("errors").keepAllUpTo(100, SECOND);

  @Test
  void aCapKeepsEveryQuietPeriodWholeAndAStormBelowTwiceTheCap() {
    RuleRate rate = new RuleRate(CAPPED, 1, new long[0]);
    int[] records = {100, 50_000, 50_000, 50_000, 100, 3, 101, 1_000_000, 99};
    for (int period = 0; period < records.length; period++) {
      double[] probabilities = feed(rate, period, records[period]);

      assertThat(Arrays.stream(probabilities).limit(100)).containsOnly(1.0);
      assertThat(Arrays.stream(probabilities).sum()).isLessThan(200);
      assertThat(Arrays.stream(probabilities).min().orElseThrow() * records[period])
          .as("no record is starved")
          .isGreaterThan(0.5);
      if (period == 3) {
        assertThat(Arrays.stream(probabilities).sum()).isBetween(140.0, 160.0);
      }
    }
  }

  @Test
  void partitionsThatLagDoNotGetTheCapAgain() {
    RuleRate rate = new RuleRate(CAPPED, 1, new long[0]);
    int[] certain = new int[60];
    for (int record = 0; record < 600_000; record++) {
      int period = record % certain.length;
      certain[period] += rate.probabilityOf(() -> period * 1000L) == 1 ? 1 : 0;
    }
    assertThat(Arrays.stream(certain)).allMatch(count -> count >= 100 && count < 200);
  }

  @Test
  void theCountedPeriodsAreBounded() {
    RuleRate rate = new RuleRate(CAPPED, 1, new long[0]);
    IntStream.range(0, 1000).forEach(period -> feed(rate, period, 1));
    assertThat(rate.save()).hasSize(2 + 2 * 64);
  }

  @Test
  void savedWordsGoOnUnderTheSameSettingsOnly() {
    for (Rule rule : List.of(CAPPED, Rule.named("rest").withinBudget(100, SECOND))) {
      RuleRate unbroken = new RuleRate(rule, 1, new long[0]);
      feed(unbroken, 0, 5_000);
      long[] saved = unbroken.save();
      Rule longer = Rule.named("rest").withinBudget(100, SECOND.multipliedBy(2));

      assertThat(feed(new RuleRate(rule, 1, saved), 0, 500))
          .isEqualTo(feed(unbroken, 0, 500))
          .doesNotContain(1);
      assertThat(feed(new RuleRate(longer, 1, saved), 0, 500))
          .isEqualTo(feed(new RuleRate(longer, 1, new long[0]), 0, 500));
    }
  }

  private static double[] feed(RuleRate rate, int period, int records) {
    return IntStream.range(0, records)
        .mapToDouble(i -> rate.probabilityOf(() -> period * 1000L + i * 1000L / records))
        .toArray();
  }
}
