package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.reservoir.Samples;
import io.github.flinksampling.core.testing.Coverage;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

/** The narrower intervals give no credit to records that an earlier stage had thinned. */
class LaterStageTest {
  private static final int RECORDS = 4_000;
  private static final Estimator<Integer> COUNT = Estimator.count();
  private static final List<Estimator<Integer>> NARROW =
      List.of(COUNT.stratifiedBy(record -> "all"), COUNT.withVariance(Variance.DIFFERENCE));

  /** A coin, and then IDS. */
  private static List<Sampled<Integer>> twice(IntToDoubleFunction first, long seed) {
    Random coin = new Random(seed * 7919);
    Ids ids = new Ids(seed);
    List<Sampled<Integer>> sample = new ArrayList<>();
    for (int i = 0; i < RECORDS; i++) {
      double earlier = first.applyAsDouble(i);
      if (coin.nextDouble() < earlier && ids.offer(0.3)) {
        sample.add(Sampled.flatten(Sampled.of(Sampled.of(i, earlier), 0.3)));
      }
    }
    return sample;
  }

  @Test
  void theyAreTheDefaultOnesAlsoInGroupsAndSummaries() {
    List<Sampled<Integer>> sample = twice(record -> 0.2, 1);
    double error = COUNT.estimate(sample).standardError();
    for (Estimator<Integer> narrow : NARROW) {
      Estimate summed = Summary.fromBytes(Summary.of(narrow, sample).toBytes()).estimate(narrow);
      assertThat(narrow.estimate(sample).standardError()).isCloseTo(error, withinPercentage(1));
      assertThat(summed.standardError()).isCloseTo(error, withinPercentage(1));
      assertThat(narrow.groupedBy((Integer i) -> i % 3).estimate(sample).get(1).standardError())
          .isCloseTo(
              narrow.where((Integer i) -> i % 3 == 1).estimate(sample).standardError(),
              withinPercentage(1e-9));
    }
  }

  /** At a true coverage of 95%, fewer than 90% of 400 hold with a chance of 2e-5 a question. */
  @Test
  void theyHoldForRecordsThatOnlyTheSecondStageCouldDrop() {
    for (Estimator<Integer> narrow : NARROW) {
      Coverage coverage = new Coverage();
      for (long seed = 0; seed < 400; seed++) {
        List<Sampled<Integer>> sample = twice(i -> i % 8 == 0 ? 1 : 0.5, seed);
        coverage.add(narrow.where((Integer i) -> i % 8 == 0).estimate(sample), RECORDS / 8.0);
      }
      assertThat(coverage.covered()).isGreaterThanOrEqualTo(0.9);
    }
  }

  @Test
  void wholeKeysAreNoSuchStageAndHideNone() {
    Sampled<String> coin = Sampled.of("a click", 0.5);
    Sampled<String> whole = new WholeKeys().sample("a click", 42, 0.7).orElseThrow();
    Sampled<String> coinAndWhole = Sampled.flatten(whole.withValue(coin));
    assertThat(coinAndWhole.stampOrNull()).isNull();
    assertThat(Sampled.flatten(coin.withValue(whole)).stampOrNull()).isNull();

    Sampled<String> twoCoins = Sampled.flatten(coin.withValue(coin));
    for (Sampled<Sampled<String>> thrice :
        List.of(coin.withValue(coinAndWhole), whole.withValue(twoCoins))) {
      assertThat(Sampled.flatten(thrice).stampOrNull())
          .isEqualTo(twoCoins.stampOrNull())
          .isNotNull();
      assertThat(Sampled.flatten(thrice).unit()).isEqualTo(whole.unit());
    }
  }

  @Test
  void theStampOfOneStageHoldsOnlyForItsProbability() {
    String once = Sampled.of("a click", 1 / 3.0).stamp();
    assertThat(once).isEqualTo("once-3eaaaaab");

    Sampled<String> read = Sampled.of("a click", 0.333333333333333).ofUnknownStages();
    assertThat(read.stampOrNull()).isNotNull();
    assertThat(read.withStamp(once).stampOrNull()).isNull();
    assertThat(read.withStamp(once)).isEqualTo(read);
    assertThat(read.withStamp(once).withStamp("").stampOrNull()).isNotNull();
    assertThat(Sampled.of("a click", 0.9999 / 3).withStamp(once).stampOrNull()).isNotNull();
  }

  @Test
  void aStampThatASecondStageCopiedNarrowsNothing() {
    String first = Sampled.of(0, 0.2).stamp();
    List<Sampled<Integer>> stored =
        twice(record -> 0.2, 1).stream()
            .map(kept -> Sampled.of(kept.value(), kept.probability()).withStamp(first))
            .toList();
    for (Estimator<Integer> narrow : NARROW) {
      assertThat(narrow.estimate(stored).standardError())
          .isCloseTo(COUNT.estimate(stored).standardError(), withinPercentage(1));
    }
  }

  @Test
  void aMergeIsNoFurtherStageAndHidesNone() {
    List<Sampled<Integer>> sample = twice(record -> 0.2, 1);
    List<Sampled<Integer>> once =
        sample.stream().map(kept -> Sampled.of(kept.value(), kept.probability())).toList();
    assertThat(Samples.merge(List.of(Sample.of(once, RECORDS, RECORDS)), 100, 1))
        .allMatch(kept -> kept.stampOrNull() == null);
    assertThat(Samples.merge(List.of(Sample.of(sample, RECORDS, RECORDS)), 100, 1))
        .noneMatch(kept -> kept.stampOrNull() == null);
  }
}
