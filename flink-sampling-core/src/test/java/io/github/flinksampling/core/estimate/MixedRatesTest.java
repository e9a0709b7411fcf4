package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Coverage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Policies that keep some records far more often than others. A true share of 3% that miss while
 * marked reliable exceeds 7% in 300 seeded runs with probability 2e-4.
 */
class MixedRatesTest {
  private static final Subset<Integer> IS_ERROR = status -> status >= 500;
  private static final Estimator<Integer> ERRORS = Estimator.<Integer>count().where(IS_ERROR);
  private static final Estimator<Integer> ERROR_RATE =
      Estimator.mean(status -> status >= 500 ? 1 : 0);
  private static final List<Sampled<Integer>> STATUSES = new ArrayList<>();

  static {
    STATUSES.addAll(Collections.nCopies(997, Sampled.of(500, 1)));
    STATUSES.addAll(Collections.nCopies(3, Sampled.of(503, 1)));
    STATUSES.addAll(Collections.nCopies(1000, Sampled.of(200, 0.01)));
  }

  private final Random random = new Random(28);

  @Tag("slow")
  @Test
  void aThinTierMayHideAFifthOfTheTail() {
    double[] millis =
        random.doubles(2_000_000).map(u -> 100 * Math.exp(random.nextGaussian())).toArray();
    double p99 = Arrays.stream(millis).sorted().toArray()[1_979_999];
    Coverage quantile = new Coverage();
    Coverage count = new Coverage();
    for (int seed = 0; seed < 300; seed++) {
      Ids ids = new Ids(seed);
      List<Sampled<Double>> sample = new ArrayList<>();
      for (int k = 0; k < millis.length; k++) {
        double p = k < millis.length / 5 ? 1e-4 : 0.01;
        if (ids.offer(p)) {
          sample.add(Sampled.of(millis[k], p));
        }
      }
      quantile.add(Estimator.<Double>quantile(y -> y, 0.99).estimate(sample), p99);
      count.add(Estimator.<Double>count().where(y -> y > p99).estimate(sample), 20_000);
    }
    assertThat(List.of(quantile.report("thin tier, p99"), count.report("thin tier, slow count")))
        .allMatch(coverage -> coverage.covered() >= 0.93);
  }

  @Test
  void aHundredKeysCannotBoundAP99() {
    double[] millis =
        IntStream.range(0, 80_000)
            .mapToDouble(k -> (k < 1000 ? 3000 : 100) * Math.exp(random.nextGaussian() / 2))
            .toArray();
    double p99 = Arrays.stream(millis).sorted().toArray()[79_199];
    Coverage coverage = new Coverage();
    for (int salt = 0; salt < 100; salt++) {
      WholeKeys users = new WholeKeys("salt " + salt);
      List<Sampled<Double>> sample = new ArrayList<>();
      for (int k = 0; k < millis.length; k++) {
        users.sample(millis[k], k / 20, 0.025).ifPresent(sample::add);
      }
      coverage.add(Estimator.<Double>quantile(y -> y, 0.99).estimate(sample), p99);
    }
    assertThat(coverage.report("100 keys, p99").unreliable()).isEqualTo(1);
    assertThat(coverage.covered()).isGreaterThan(0.93);
  }

  @Test
  void aClassThatWasAllKeptHasFiniteEnds() {
    assertInterval(ERRORS.estimate(STATUSES), 1000, 1300, 10);
    assertInterval(ERROR_RATE.estimate(STATUSES), 0.0093, 0.0129, 1e-4);
    assertInterval(
        Estimator.<Integer>mean(s -> s >= 500 ? 0 : 1).estimate(STATUSES), 0.9871, 0.9907, 1e-4);
    for (Estimator<Integer> guess :
        List.<Estimator<Integer>>of(Estimator.total(s -> s), Estimator.mean(s -> s))) {
      Estimate estimate = guess.where(IS_ERROR).estimate(STATUSES);
      assertThat(estimate.isBounded()).isTrue();
      assertThat(estimate.isReliable()).isFalse();
    }
  }

  @Test
  void theUsersWordMakesItExact() {
    assertInterval(ERRORS.alwaysKept(IS_ERROR).estimate(STATUSES), 1000, 1000, 0);
    assertInterval(ERROR_RATE.alwaysKept(IS_ERROR).estimate(STATUSES), 0.0093, 0.0105, 1e-4);
    assertInterval(
        Estimator.share(IS_ERROR).alwaysKept(IS_ERROR).estimate(STATUSES), 0.0093, 0.0105, 1e-4);
    assertInterval(
        Estimator.<Integer>total(s -> s >= 500 ? 2 : 0).alwaysKept(IS_ERROR).estimate(STATUSES),
        2000,
        2000,
        0);
    assertInterval(
        ERRORS.alwaysKept(IS_ERROR).groupedBy(s -> s).estimate(STATUSES).get(503), 3, 3, 0);
    assertInterval(
        Estimator.<Integer>quantile(s -> s, 0.5)
            .where(IS_ERROR)
            .alwaysKept(IS_ERROR)
            .estimate(STATUSES),
        500,
        500,
        0);
  }

  @Test
  void theWordDoesNotCoverASubsetWhoseSampledMembersJustHappenToBeInTheClass() {
    Estimator<Integer> count = Estimator.<Integer>count().alwaysKept(IS_ERROR);
    assertInterval(count.where(s -> s == 503 || s == 404).estimate(STATUSES), 3, 300, 10);
  }

  @Test
  void aRecordThatContradictsTheWordIsRefused() {
    assertThatThrownBy(() -> ERRORS.alwaysKept(IS_ERROR).estimate(List.of(Sampled.of(500, 0.5))))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("always kept must have probability 1, but had 0.5");
  }

  @Test
  void aShareStaysWithinZeroAndOne() {
    List<Sampled<Integer>> sample =
        new ArrayList<>(Collections.nCopies(300, Sampled.of(200, 0.01)));
    Estimate none = Estimator.share(IS_ERROR).estimate(sample);
    assertThat(none.lower()).isZero();
    assertThat(none.upper()).isCloseTo(0.01, within(2e-4));
    assertThat(ERRORS.estimate(sample).upper()).isCloseTo(300, within(5.0));
    sample.add(Sampled.of(500, 0.01));
    assertThat(ERROR_RATE.estimate(sample).lower()).isZero();
    assertThat(Estimator.<Integer>mean(s -> s >= 500 ? 0 : 1).estimate(sample).upper())
        .isEqualTo(1);
  }

  @Test
  void aSampleWeightedByTheVariableKeepsItsNarrowIntervals() {
    List<Sampled<Double>> sample = new ArrayList<>();
    Ids ids = new Ids(1);
    random
        .doubles(200_000)
        .map(u -> Math.exp(2 * random.nextGaussian()))
        .forEach(
            bytes -> {
              if (ids.offer(Math.min(1, bytes / 500))) {
                sample.add(Sampled.of(bytes, Math.min(1, bytes / 500)));
              }
            });
    Estimator<Double> large = Estimator.<Double>total(y -> y).where(y -> y > 20);
    assertThat(large.estimate(sample))
        .isEqualTo(large.estimate(sample.stream().filter(s -> s.value() > 20).toList()));
    assertThat(Estimator.<Double>quantile(y -> y, 0.999).estimate(sample).isBounded()).isTrue();
  }

  @Test
  void aTailThatFadesOutWithACorrelatedWeightIsNotWidened() {
    List<Sampled<Double>> sample = new ArrayList<>();
    Ids ids = new Ids(2);
    for (int k = 0; k < 100_000; k++) {
      double millis = Math.exp(random.nextGaussian());
      double p = Math.min(1, 0.01 * millis * Math.exp(random.nextGaussian() / 2));
      if (ids.offer(p)) {
        sample.add(Sampled.of(millis, p));
      }
    }
    Estimator<Double> slow = Estimator.<Double>count().where(y -> y > 6);
    assertThat(slow.estimate(sample))
        .isEqualTo(slow.estimate(sample.stream().filter(s -> s.value() > 6).toList()));
    assertThat(Estimator.<Double>quantile(y -> y, 0.99).estimate(sample).upper())
        .isBetween(10.0, 11.5);
    sample.addAll(Collections.nCopies(10, Sampled.of(1.0, 1e-6)));
    assertThat(slow.estimate(sample).upper()).isGreaterThan(2.9e6);
  }

  @Test
  void atOneRateTheRecordsOutsideASubsetChangeNothing() {
    List<Sampled<Double>> sample = random.doubles(2000).mapToObj(u -> Sampled.of(u, 0.03)).toList();
    List<Sampled<Double>> members = sample.stream().filter(s -> s.value() < 0.1).toList();
    for (Estimator<Double> question :
        List.<Estimator<Double>>of(
            Estimator.count(),
            Estimator.total(y -> y),
            Estimator.mean(y -> y),
            Estimator.quantile(y -> y, 0.9))) {
      assertThat(question.where(y -> y < 0.1).estimate(sample))
          .isEqualTo(question.estimate(members));
    }
  }

  @Test
  void aKeyWithItsOwnSamplerIsNotChargedForOtherKeysRates() {
    List<Sampled<String>> sample =
        new ArrayList<>(Collections.nCopies(50, Sampled.of("quiet", 0.5)));
    sample.addAll(Collections.nCopies(50, Sampled.of("busy", 1e-4)));
    Estimator<String> quiet = Estimator.<String>count().where("quiet"::equals);
    assertThat(quiet.estimate(sample).upper()).isGreaterThan(29_000);
    assertThat(quiet.stratifiedBy(key -> key).estimate(sample).upper()).isLessThan(110);
  }

  private static void assertInterval(Estimate estimate, double lower, double upper, double margin) {
    assertThat(new double[] {estimate.lower(), estimate.upper()})
        .as("%s", estimate)
        .containsExactly(new double[] {lower, upper}, within(margin));
    assertThat(estimate.isReliable()).as("%s", estimate).isTrue();
  }
}
