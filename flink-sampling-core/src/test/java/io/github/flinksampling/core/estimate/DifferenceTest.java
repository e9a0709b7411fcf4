package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.SameEstimates.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.testing.Coverage;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DifferenceTest {
  private record Spend(int user, int week, double amount) {}

  private static final Estimator<Spend> TOTAL = Estimator.total(Spend::amount);
  private static final Estimator<Spend> MEAN = Estimator.mean(Spend::amount);
  private static final List<Spend> ALL = new ArrayList<>();

  static {
    Random random = new Random(3);
    for (int user = 0; user < 5000; user++) {
      double habit = 100 * Math.exp(random.nextGaussian() / 2);
      for (int week = 0; week < 2; week++) {
        ALL.add(new Spend(user, week, habit + 2 * week + 20 * random.nextGaussian()));
      }
    }
  }

  private static Estimator<Spend> change(Estimator<Spend> question) {
    return Estimator.difference(
        question.where(s -> s.week() == 1), question.where(s -> s.week() == 0));
  }

  private static List<Sampled<Spend>> users(int salt, double rate) {
    WholeKeys users = new WholeKeys("salt " + salt);
    return ALL.stream().flatMap(spend -> users.sample(spend, spend.user(), rate).stream()).toList();
  }

  /** A true coverage of 95% falls below 91% in 400 runs with probability 3e-4. */
  @Test
  void oneWeekLessAnotherOnWholeUsersHasTheErrorOfTheDifference() {
    double truth = ALL.stream().mapToDouble(s -> s.week() == 1 ? s.amount() : -s.amount()).sum();
    Coverage totals = new Coverage();
    Coverage means = new Coverage();
    for (int salt = 0; salt < 400; salt++) {
      List<Sampled<Spend>> sample = users(salt, 0.1);
      totals.add(change(TOTAL).estimate(sample), truth);
      means.add(change(MEAN).estimate(sample), truth / 5000);
    }
    for (Coverage coverage :
        List.of(totals.report("change of a total"), means.report("change of a mean"))) {
      assertThat(coverage.covered()).isGreaterThan(0.91);
      assertThat(coverage.width()).isBetween(0.88, 1.15);
      assertThat(coverage.unreliable()).isLessThan(0.1);
    }
    double apart =
        Math.sqrt(2) * TOTAL.where(s -> s.week() == 1).estimate(users(0, 0.1)).standardError();
    System.out.println(
        "MEASURED from the two standard errors: "
            + apart
            + ", of the difference: "
            + change(TOTAL).estimate(users(0, 0.1)).standardError());
    assertThat(apart).isGreaterThan(5 * totals.error());
  }

  @Test
  void aDifferenceOfTotalsIsTheTotalOfTheSignedValues() {
    Estimator<Spend> signed = Estimator.total(s -> s.week() == 1 ? s.amount() : -s.amount());
    List<Sampled<Spend>> sample = users(1, 0.1);
    assertSame(change(TOTAL).estimate(sample), signed.estimate(sample));
    Estimator<Spend> ofChanges =
        Estimator.difference(
            change(TOTAL).where(s -> s.user() % 2 == 0),
            change(TOTAL).where(s -> s.user() % 2 == 1));
    assertSame(
        ofChanges.estimate(sample),
        Estimator.<Spend>total(s -> (s.week() + s.user()) % 2 == 1 ? s.amount() : -s.amount())
            .estimate(sample));
  }

  @Test
  void meansFarFromZeroGetNoIntervalOfRoundingNoise() {
    List<Sampled<Spend>> sample = ALL.stream().limit(2000).map(s -> Sampled.of(s, 0.1)).toList();
    Estimate far = change(Estimator.mean(s -> 1.7e12 + s.amount())).estimate(sample);
    assertThat(far.standardError())
        .isCloseTo(change(MEAN).estimate(sample).standardError(), withinPercentage(1));
  }

  @Test
  void aSideWithoutRecordsLeavesItOpen() {
    List<Sampled<Spend>> oneWeek =
        users(1, 0.1).stream().filter(s -> s.value().week() == 1).toList();
    assertThat(change(TOTAL).estimate(oneWeek).isBounded()).isFalse();
    assertThat(change(MEAN).estimate(oneWeek).value()).isNaN();
  }

  @Test
  void refusesWhatHasNoMeaning() {
    assertThatThrownBy(() -> Estimator.difference(TOTAL, MEAN.withConfidence(0.9)))
        .hasMessageContaining("one confidence");
    assertThatThrownBy(() -> change(change(change(TOTAL)))).hasMessageContaining("between 2 and 4");
    assertThatThrownBy(() -> change(TOTAL).calibratedTo(s -> 1, 5))
        .hasMessageContaining("Only a total");
  }
}
