package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.Sampled;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Strata, known totals and a known count, against their formulas. */
class KnownFactsTest {
  private record Row(String key, double y, double x) {}

  private static final Estimator<Row> TOTAL = Estimator.total(Row::y);
  private static final List<Sampled<Row>> ROWS =
      List.of(
          Sampled.of(new Row("a", 1, 1), 0.5),
          Sampled.of(new Row("b", 3, 2), 0.25),
          Sampled.of(new Row("a", 4, 2), 0.5),
          Sampled.of(new Row("a", 9, 3), 1),
          Sampled.of(new Row("a", 2, 1), 0.25));

  private static double variance(Estimate estimate) {
    return estimate.standardError() * estimate.standardError();
  }

  @Test
  void aStratumAddsItsSpreadAndItsRoundingAndOneRecordItsCoin() {
    // In a, y / p is 2, 8 and 8, with a mean of 6. In b it is 12.
    double a = 1.5 * (0.5 * 16 + 0.5 * 4 + 0.75 * 4) + 36.0 / 6;
    Estimate estimate = TOTAL.stratifiedBy(Row::key).estimate(ROWS);
    assertThat(estimate.value()).isEqualTo(39);
    assertThat(variance(estimate)).isCloseTo(a + 0.75 * 144, within(1e-10));
    assertThat(variance(TOTAL.stratifiedBy(row -> new String[] {row.key()}).estimate(ROWS)))
        .isCloseTo(variance(estimate), within(1e-10));
  }

  @Test
  void recordsOutsideTheSubsetStayInTheirStratum() {
    Estimator<Row> zeroed = Estimator.total(row -> row.y() == 4 ? 0 : row.y());
    assertThat(variance(TOTAL.stratifiedBy(Row::key).where(row -> row.y() != 4).estimate(ROWS)))
        .isEqualTo(variance(zeroed.stratifiedBy(Row::key).estimate(ROWS)));
  }

  @Test
  void aSingleStratumsCountMayBeOffByARecordAtEachEnd() {
    List<Sampled<Row>> rows = Stream.generate(() -> ROWS.get(1)).limit(100).toList();
    Estimate count = Estimator.<Row>count().stratifiedBy(row -> null).estimate(rows);
    assertThat(count.upper() - count.value()).isBetween(1.96 * 4, 2.0 * 4);
  }

  @Test
  void calibrationIsTheRegressionEstimatorWithTheVarianceOfItsResiduals() {
    double slope =
        ROWS.stream().mapToDouble(s -> s.value().x() * s.value().y() * s.weight()).sum()
            / ROWS.stream().mapToDouble(s -> s.value().x() * s.value().x() * s.weight()).sum();
    Estimate residuals = Estimator.<Row>total(row -> row.y() - slope * row.x()).estimate(ROWS);
    Estimate calibrated = TOTAL.calibratedTo(Row::x, 30).estimate(ROWS);
    assertThat(calibrated.value()).isCloseTo(residuals.value() + slope * 30, within(1e-10));
    assertThat(variance(calibrated)).isCloseTo(variance(residuals) * 4 / 3, within(1e-10));
    assertThat(Estimator.mean(Row::y).calibratedTo(Row::x, 30).estimate(ROWS).value())
        .isCloseTo(
            calibrated.value()
                / Estimator.<Row>count().calibratedTo(Row::x, 30).estimate(ROWS).value(),
            within(1e-10));
  }

  @Test
  void aKnownTotalComesBack() {
    Estimate estimate = Estimator.total(Row::x).calibratedTo(Row::x, 30).estimate(ROWS);
    assertThat(estimate.value()).isCloseTo(30, within(1e-10));
    assertThat(estimate.isReliable()).isFalse();
  }

  @Test
  void aKnownTotalOfOtherRecordsMakesTheEstimateUnreliable() {
    List<Sampled<Row>> rows =
        new Random(1).doubles(2000).mapToObj(y -> Sampled.of(new Row("", y, 1), 0.1)).toList();
    assertThat(TOTAL.calibratedTo(Row::x, 20_000).estimate(rows).isReliable()).isTrue();
    assertThat(TOTAL.calibratedTo(Row::x, 40_000).estimate(rows).isReliable()).isFalse();
    assertThat(Estimator.mean(Row::y).overKnownCount(20_000).estimate(rows).isReliable()).isTrue();
    assertThat(Estimator.mean(Row::y).overKnownCount(9_000).estimate(rows).isReliable()).isFalse();
  }

  @Test
  void aMeanOverAKnownCountIsTheTotalScaled() {
    Estimate total = TOTAL.estimate(ROWS);
    Estimate mean = Estimator.mean(Row::y).overKnownCount(16).estimate(ROWS);
    assertThat(List.of(mean.value(), mean.lower(), mean.upper()))
        .containsExactly(total.value() / 16, total.lower() / 16, total.upper() / 16);
  }

  @Test
  void refusesWhatHasNoMeaning() {
    Estimator<Row> mean = Estimator.mean(Row::y);
    assertThatThrownBy(() -> TOTAL.overKnownCount(5)).hasMessageContaining("Only a mean");
    assertThatThrownBy(() -> mean.overKnownCount(0)).hasMessageContaining("but was 0");
    assertThatThrownBy(() -> mean.overKnownCount(4).estimate(ROWS)).hasMessageContaining("has 5");
    assertThatThrownBy(() -> mean.overKnownCount(9).where(row -> true))
        .hasMessageContaining("where before");
    assertThatThrownBy(() -> TOTAL.calibratedTo(Row::x, Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(
            () -> Stream.iterate(TOTAL, e -> e.calibratedTo(Row::x, 1)).limit(10).toList())
        .hasMessageContaining("between 1 and 8");
  }
}
