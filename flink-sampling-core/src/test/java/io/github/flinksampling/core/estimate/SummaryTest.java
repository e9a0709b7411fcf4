package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.SameEstimates.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.flinksampling.core.Sampled;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SummaryTest {
  private static final Estimator<Double> TOTAL = Estimator.total(y -> y);
  private static final Estimator<Double> P99 = Estimator.quantile(y -> y, 0.99);
  private static final List<Sampled<Double>> THREE =
      List.of(Sampled.of(1.0, 0.5), Sampled.of(7.0, 1), Sampled.of(2.0, 0.25));

  @Test
  void aDayFromItsMinutesEqualsTheDaysOwnEstimate() {
    Random random = new Random(1);
    List<Sampled<Double>> day = new ArrayList<>();
    List<byte[]> totals = new ArrayList<>();
    List<byte[]> quantiles = new ArrayList<>();
    for (int minute = 0; minute < 1440; minute++) {
      double p = 0.02 + 0.01 * Math.sin(minute / 200.0);
      List<Sampled<Double>> records =
          random
              .doubles(random.nextInt(40))
              .mapToObj(u -> Sampled.of(Math.pow(10, 6 * u), p))
              .toList();
      day.addAll(records);
      totals.add(Summary.of(TOTAL, records).toBytes());
      quantiles.add(Summary.of(P99, records).toBytes());
    }

    assertSame(merged(totals).estimate(TOTAL), TOTAL.estimate(day));
    Estimate p99 = merged(quantiles).estimate(P99);
    assertSame(p99, Summary.of(P99, day).estimate(P99));
    assertThat(p99.value() / P99.estimate(day).value()).isBetween(1.0, 1.016);
  }

  private static Summary merged(List<byte[]> stored) {
    return stored.stream().map(Summary::fromBytes).reduce(Summary::merge).orElseThrow();
  }

  @Test
  void everyCutAndEveryFlippedBitIsRefused() {
    byte[] bytes = Summary.of(P99, THREE).toBytes();
    for (int length = 0; length < bytes.length; length++) {
      assertRefused(Arrays.copyOf(bytes, length), "cut short");
    }
    assertRefused(Arrays.copyOf(bytes, bytes.length + 1), "where " + bytes.length + " belong");
    for (int bit = 0; bit < 8 * bytes.length; bit++) {
      byte[] altered = bytes.clone();
      altered[bit / 8] ^= (byte) (1 << bit % 8);
      assertRefused(
          altered, bit < 24 ? "do not begin as a summary" : bit < 32 ? "later release" : "altered");
    }
    assertRefused(SummaryBytes.write(new long[] {0, 0, -5}), "no estimator could have written");
  }

  private static void assertRefused(byte[] bytes, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Summary.fromBytes(bytes))
        .withMessageContaining(cause);
  }

  @Test
  void summariesOfDifferentQuestionsAreRefused() {
    List<Estimator<Double>> questions =
        List.of(
            TOTAL,
            P99,
            Estimator.count(),
            Estimator.mean(y -> y),
            Estimator.ratio(y -> y, y -> 2),
            TOTAL.where(y -> y > 1),
            TOTAL.stratifiedBy(y -> y),
            TOTAL.calibratedTo(y -> 1, 5),
            TOTAL.alwaysKept(y -> y == 7),
            TOTAL.groupedBy(y -> y).forAccumulator(),
            Estimator.difference(TOTAL, P99),
            Estimator.difference(P99, TOTAL));
    for (Estimator<Double> ours : questions) {
      Summary summary = Summary.of(ours, THREE);
      for (Estimator<Double> theirs : questions.stream().filter(other -> other != ours).toList()) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> summary.merge(Summary.of(theirs, THREE)))
            .withMessageContaining("another question");
        assertThatIllegalArgumentException().isThrownBy(() -> summary.estimate(theirs));
      }
    }
  }

  @Test
  void theLevelAndTheConfidenceAreChosenWhenAsking() {
    Estimator<Double> median = Estimator.<Double>quantile(y -> y, 0.5).withConfidence(0.8);
    assertThat(Summary.of(P99, THREE).estimate(median)).isEqualTo(median.estimate(THREE));
  }

  /** Users keep these bytes, so every later release must read them. */
  @Test
  void bytesOfTheFirstVersionAreRead() throws IOException {
    GroupedEstimator<Double> question = Estimator.difference(TOTAL, P99).groupedBy(y -> y > 0);
    try (InputStream stored = getClass().getResourceAsStream("/summary-v1.bin")) {
      assertSame(
          Summary.fromBytes(stored.readAllBytes()).estimate(question), question.estimate(THREE));
    }
  }
}
