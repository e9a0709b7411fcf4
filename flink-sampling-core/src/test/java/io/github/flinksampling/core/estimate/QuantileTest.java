package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Coverage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantileTest {
  private static Estimator<Double> at(double q) {
    return Estimator.quantile(y -> y, q);
  }

  private static List<Sampled<Double>> oneTo(int last, double probability) {
    return IntStream.rangeClosed(1, last).mapToObj(y -> Sampled.of(1.0 * y, probability)).toList();
  }

  @Test
  void isTheSmallestValueWhoseWeightReachesTheShare() {
    List<Sampled<Double>> sample =
        List.of(Sampled.of(3.0, 0.5), Sampled.of(-1.0, 0.25), Sampled.of(0.0, 0.25));
    assertThat(List.of(0.4, 0.41, 0.8, 0.81).stream().map(q -> at(q).estimate(sample).value()))
        .containsExactly(-1.0, 0.0, 0.0, 3.0);
    for (int percent = 1; percent < 100; percent++) {
      assertThat(at(percent / 100.0).estimate(oneTo(100, 0.03)).value()).isEqualTo(percent);
    }
    assertThat(at(0.5).where(y -> y > 90).estimate(oneTo(100, 0.5)).value()).isEqualTo(95);
  }

  @Test
  void aTailThatTheSampleCannotReachHasNoEnd() {
    Estimate high = at(0.99).estimate(oneTo(360, 1e-6));
    assertThat(high.upper()).isInfinite();
    assertThat(high.lower()).isBetween(340.0, 356.0);
    assertThat(at(0.99).estimate(oneTo(375, 1e-6)).upper()).isEqualTo(375);
    Estimate low = at(0.01).estimate(oneTo(360, 1e-6));
    assertThat(low.lower()).isInfinite();
    assertThat(List.of(high, low)).noneMatch(e -> e.isBounded() || e.isReliable());
    assertThat(at(0.99).estimate(oneTo(1000, 1e-6)).isReliable()).isTrue();
  }

  @Test
  void aHigherConfidenceWidensTheInterval() {
    Estimate usual = at(0.5).estimate(oneTo(1000, 0.01));
    Estimate sure = at(0.5).withConfidence(0.999).estimate(oneTo(1000, 0.01));
    assertThat(sure.lower()).isLessThan(usual.lower());
    assertThat(sure.upper()).isGreaterThan(usual.upper());
  }

  @Test
  void onlyACensusGivesAReliablePoint() {
    assertThat(at(0.5).estimate(List.of()).value()).isNaN();
    assertThat(at(0.5).estimate(oneTo(9, 1)).isReliable()).isFalse();
    assertThat(at(0.5).estimate(Collections.nCopies(999, Sampled.of(4.0, 0.1))).isReliable())
        .isFalse();
    Estimate census = at(0.5).estimate(Sample.of(oneTo(9, 1), 9, 9));
    assertThat(List.of(census.lower(), census.upper())).containsOnly(5.0);
    assertThat(census.isReliable()).isTrue();
  }

  /** A true coverage of 97% falls below 94% in 1,000 runs with probability 1e-6. */
  @ParameterizedTest
  @ValueSource(doubles = {0.49, 0.505})
  void coversWhenATieEndsNearTheLevel(double zeros) {
    Random random = new Random(1);
    Coverage coverage = new Coverage();
    for (int run = 0; run < 1000; run++) {
      List<Sampled<Double>> sample =
          random
              .doubles(400)
              .mapToObj(u -> Sampled.of(u < zeros ? 0.0 : u < 0.9 ? 1.0 : 2.0, 0.001))
              .toList();
      coverage.add(at(0.5).estimate(sample), zeros < 0.5 ? 1 : 0);
    }
    assertThat(coverage.covered()).isGreaterThan(0.94);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.01})
  void storedStateIsBoundedAndItsIntervalHoldsTheExactOne(double probability) {
    Random random = new Random(2);
    List<Sampled<Double>> sample = new ArrayList<>();
    random.doubles(60_000).forEach(u -> sample.add(Sampled.of(Math.pow(10, 6 * u), probability)));
    EstimateAccumulator whole = EstimateAccumulator.start(at(0.5));
    sample.forEach(record -> whole.add(at(0.5), record));
    assertThat(whole.save().length).isLessThan(4 * 2048 + 50);
    Collections.shuffle(sample, random);
    EstimateAccumulator merged = EstimateAccumulator.start(at(0.5));
    for (int from = 0, size = 100; from < sample.size(); from += size, size *= 2) {
      EstimateAccumulator part = EstimateAccumulator.start(at(0.5));
      sample.stream().skip(from).limit(size).forEach(record -> part.add(at(0.5), record));
      merged.merge(part.copy());
    }
    for (double q : new double[] {0.01, 0.5, 0.99}) {
      Estimate exact = at(q).estimate(sample);
      Estimate binned = whole.estimate(at(q));
      assertThat(binned.value()).isCloseTo(exact.value(), withinPercentage(100.0 / 64));
      assertThat(binned.lower()).isLessThanOrEqualTo(exact.lower());
      assertThat(binned.upper()).isGreaterThanOrEqualTo(exact.upper());
      assertThat(merged.estimate(at(q))).isEqualTo(binned);
    }
  }

  @Test
  void refusesWhatHasNoMeaning() {
    for (double q : new double[] {0, 1, 99, Double.NaN}) {
      assertThatThrownBy(() -> at(q)).hasMessageContaining("0.99 for p99, but was " + q);
    }
    assertThatThrownBy(() -> at(0.5).calibratedTo(y -> 1, 5)).hasMessageContaining("Only a total");
  }
}
