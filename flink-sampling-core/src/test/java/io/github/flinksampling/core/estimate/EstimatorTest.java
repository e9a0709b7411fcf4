package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EstimatorTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final Estimator<Double> TOTAL = Estimator.total(y -> y);
  private static final Estimator<Double> MEAN = Estimator.mean(y -> y);
  private static final List<Sampled<Double>> FOUR =
      List.of(
          Sampled.of(1.0, 0.5), Sampled.of(7.0, 1), Sampled.of(2.0, 0.25), Sampled.of(3.0, 0.5));

  @Test
  void followsTheFormulas() {
    // The uncertain records have y / p = 2, 8, 6.
    Estimate total = Sample.of(FOUR, 9, 9).estimate(TOTAL);
    assertThat(total.value()).isEqualTo(23);
    assertThat(total.sampleSize()).isEqualTo(4);
    assertThat(variance(total)).isCloseTo(0.5 * 4 + 0.75 * 64 + 0.5 * 36, within(1e-12));
    assertThat(variance(TOTAL.withVariance(Variance.DIFFERENCE).estimate(FOUR)))
        .isCloseTo(1.125 * (4 + 36 + 4 + 36) / 2, within(1e-12));
    assertThat(Estimator.count().estimate(FOUR).value()).isEqualTo(9);
    double mean = 23.0 / 9;
    double squares =
        2 * Math.pow(1 - mean, 2) + 12 * Math.pow(2 - mean, 2) + 2 * Math.pow(3 - mean, 2);
    assertThat(MEAN.estimate(FOUR).value()).isEqualTo(mean);
    assertThat(variance(MEAN.estimate(FOUR))).isCloseTo(1.5 * squares / 81, within(1e-12));
    assertThat(Estimator.<Double>ratio(y -> y * y, y -> y).estimate(FOUR).value())
        .isEqualTo(85.0 / 23);
  }

  @Test
  void recordsOutsideTheSubsetStayAsZerosAndAreNotRead() {
    Estimate odd =
        Estimator.<Double>total(y -> y == 2 ? Double.NaN : y)
            .where(y -> y != 2)
            .where(y -> y != 7)
            .withVariance(Variance.DIFFERENCE)
            .estimate(FOUR);
    assertThat(odd.value()).isEqualTo(8);
    assertThat(odd.sampleSize()).isEqualTo(2);
    assertThat(variance(odd)).isCloseTo(1.125 * (4 + 4 + 36 + 36) / 2, within(1e-12));
  }

  @Test
  void aRareCountReachesUpToTheScoreLimitOfAPoissonMean() {
    Estimate count = Estimator.count().estimate(Collections.nCopies(5, Sampled.of(0, 1e-9)));
    double upper = count.upper() / 1e9;
    assertThat((upper - 5) / Math.sqrt(upper)).isCloseTo(1.959964, within(1e-6));
    assertThat((5 - count.lower() / 1e9) / Math.sqrt(5)).isCloseTo(1.959964, within(1e-6));
  }

  @Test
  void aSymmetricMeanGetsStudentsInterval() {
    List<Sampled<Double>> sample = Stream.of(1.0, 2.0, 3.0).map(y -> Sampled.of(y, 1e-9)).toList();
    Estimate mean = MEAN.withConfidence(0.99).estimate(sample);
    assertThat(mean.upper()).isCloseTo(2 + 9.924843 / Math.sqrt(3), within(1e-5));
    assertThat(mean.lower()).isCloseTo(2 - 9.924843 / Math.sqrt(3), within(1e-5));
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void anEmptySampleHasNoBounds(Variance variance) {
    assertUnbounded(TOTAL.withVariance(variance).estimate(List.of()), 0);
    assertUnbounded(MEAN.withVariance(variance).estimate(List.of()), Double.NaN);
    assertUnbounded(TOTAL.where(y -> y > 9).withVariance(variance).estimate(FOUR), 0);
    Estimate count = Estimator.count().withVariance(variance).estimate(List.of());
    assertThat(List.of(count.value(), count.lower(), count.upper()))
        .containsExactly(0.0, 0.0, INFINITY);
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void oneRecordBoundsATotalButNotAMean(Variance variance) {
    List<Sampled<Double>> one = List.of(Sampled.of(3.0, 0.01));
    Estimate total = TOTAL.withVariance(variance).estimate(one);
    assertThat(total.isBounded()).isTrue();
    assertThat(total.lower()).isLessThan(60);
    assertThat(total.upper()).isGreaterThan(1500);
    assertThat(Estimator.count().withVariance(variance).estimate(one).lower()).isEqualTo(1);
    assertUnbounded(MEAN.withVariance(variance).estimate(one), 3);
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void certainRecordsAreExact(Variance variance) {
    List<Sampled<Double>> certain = List.of(Sampled.of(3.0, 1), Sampled.of(5.0, 1));
    assertExact(TOTAL.withVariance(variance).estimate(certain), 8);
    assertExact(MEAN.withVariance(variance).estimate(certain), 4);
    assertExact(Estimator.count().withVariance(variance).estimate(certain), 2);
    assertExact(TOTAL.where(y -> y > 9).withVariance(variance).estimate(certain), 0);
    Estimate amongOthers = TOTAL.where(y -> y == 7).withVariance(variance).estimate(FOUR);
    assertThat(amongOthers.upper()).isGreaterThan(7 * 7);
    assertThat(amongOthers.isReliable()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void aSampleThatShowsNoSpreadHasNoBounds(Variance variance) {
    List<Sampled<Double>> same =
        new SplittableRandom(1).doubles(10_000).mapToObj(p -> Sampled.of(0.1, p)).toList();
    assertThat(MEAN.withVariance(variance).estimate(same).isBounded()).isFalse();
    assertUnbounded(Estimator.total(y -> 0).withVariance(variance).estimate(same), 0);
    assertUnbounded(Estimator.mean(y -> 0).withVariance(variance).estimate(same), 0);
  }

  @Test
  void aDenominatorThatMayBeZeroGivesNoBounds() {
    assertUnbounded(Estimator.<Double>ratio(y -> y, y -> 0).estimate(FOUR), Double.NaN);
    assertUnbounded(Estimator.<Double>ratio(y -> y, y -> y - 2.5).estimate(FOUR), 46);
    Estimate negated = Estimator.<Double>ratio(y -> y, y -> -1).estimate(FOUR);
    assertThat(negated.lower()).isCloseTo(-MEAN.estimate(FOUR).upper(), within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void aMeanFarFromZeroKeepsItsError(Variance variance) {
    SplittableRandom random = new SplittableRandom(3);
    List<Sampled<Double>> sample =
        random.doubles(1000, 0.01, 1).mapToObj(p -> Sampled.of(1000 * p * p, p)).toList();
    Estimate far = Estimator.<Double>mean(y -> y + 1.7e12).withVariance(variance).estimate(sample);
    Estimate near = MEAN.withVariance(variance).estimate(sample);
    assertThat(far.standardError()).isCloseTo(near.standardError(), withinPercentage(0.01));
    assertThat(far.upper() - far.value())
        .isCloseTo(near.upper() - near.value(), withinPercentage(0.01));
  }

  @Test
  void refusesBadSettings() {
    for (double confidence : new double[] {0, 1, 95, Double.NaN}) {
      assertThatThrownBy(() -> TOTAL.withConfidence(confidence))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("but was " + confidence);
    }
  }

  @Test
  void printsReadably() {
    assertThat(TOTAL.withConfidence(0.9).estimate(List.of(Sampled.of(2.5, 1))))
        .hasToString("2.50000 (90% interval 2.50000 to 2.50000, sample size 1, not reliable)");
    assertThat(TOTAL.withConfidence(0.9).estimate(Sample.of(List.of(Sampled.of(2.5, 1)), 1, 1)))
        .hasToString("2.50000 (90% interval 2.50000 to 2.50000, sample size 1)");
  }

  private static double variance(Estimate estimate) {
    return estimate.standardError() * estimate.standardError();
  }

  private static void assertUnbounded(Estimate estimate, double value) {
    assertThat(estimate.isBounded()).isFalse();
    assertThat(
            List.of(estimate.value(), estimate.standardError(), estimate.lower(), estimate.upper()))
        .containsExactly(value, INFINITY, -INFINITY, INFINITY);
  }

  private static void assertExact(Estimate estimate, double value) {
    assertThat(
            List.of(estimate.value(), estimate.standardError(), estimate.lower(), estimate.upper()))
        .containsExactly(value, 0.0, value, value);
  }
}
