package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.AlteredWords;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExactSumsTest {
  private static final List<Estimator<double[]>> QUESTIONS =
      List.of(
          Estimator.total(row -> row[0]),
          Estimator.count(),
          Estimator.mean(row -> row[0]),
          Estimator.ratio(row -> row[0], row -> row[1]));

  private static Sampled<double[]> record(Random random, double scale) {
    double[] row = {scale * (Math.exp(random.nextGaussian()) - 0.5), random.nextDouble() - 0.1};
    return Sampled.of(row, random.nextInt(5) == 0 ? 1 : 0.01 + 0.9 * random.nextDouble());
  }

  private static List<Sampled<double[]>> records(Random random, int count) {
    return Stream.generate(() -> record(random, 1)).limit(count).toList();
  }

  private static ExactSums sumsOf(Estimator<double[]> question, List<Sampled<double[]>> records) {
    ExactSums sums = new ExactSums();
    records.forEach(record -> sums.add(question, record));
    return sums;
  }

  private static void assertSame(Estimate actual, Estimate expected) {
    double[] got = {actual.value(), actual.standardError(), actual.lower(), actual.upper()};
    double[] want = {
      expected.value(), expected.standardError(), expected.lower(), expected.upper()
    };
    for (int i = 0; i < got.length; i++) {
      assertThat(got[i]).isCloseTo(want[i], withinPercentage(1e-7));
    }
    assertThat(actual.sampleSize()).isEqualTo(expected.sampleSize());
    assertThat(actual.isReliable()).isEqualTo(expected.isReliable());
  }

  @Property(tries = 400, seed = "1")
  void answersAsTheEstimatorDoes(@ForAll long seed, @ForAll @IntRange(min = 1, max = 500) int n) {
    List<Sampled<double[]>> records = records(new Random(seed), n);
    for (Estimator<double[]> question : QUESTIONS) {
      ExactSums restored = ExactSums.restore(sumsOf(question, records).save());

      assertSame(restored.estimate(question), question.estimate(records));
    }
  }

  /** One record in a thousand is up to 10^40 times larger or smaller than the rest. */
  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void aMillionChangesLeaveNoTrace(int index) {
    Estimator<double[]> question = QUESTIONS.get(index);
    Random random = new Random(index);
    List<Sampled<double[]>> present = new ArrayList<>(records(random, 1000));
    ExactSums sums = sumsOf(question, present);
    for (int change = 0; change < 500_000; change++) {
      boolean extreme = change < 450_000 && change % 1000 == 0;
      Sampled<double[]> next = record(random, extreme ? Math.pow(10, random.nextInt(-40, 41)) : 1);
      sums.add(question, next);
      sums.remove(question, present.set(random.nextInt(present.size()), next));
    }

    assertThat(sums.save()).isEqualTo(sumsOf(question, present).save());
    assertSame(sums.estimate(question), question.estimate(present));
  }

  @Test
  void aRetractionMayComeBeforeItsRecordAndInAnotherPart() {
    Estimator<double[]> mean = QUESTIONS.get(2);
    List<Sampled<double[]>> records = records(new Random(1), 50);
    ExactSums part = new ExactSums();
    records.subList(0, 20).forEach(record -> part.remove(mean, record));
    assertThat(part.isEmpty()).isTrue();

    ExactSums all = ExactSums.restore(part.save());
    all.merge(sumsOf(mean, records));

    assertSame(all.estimate(mean), mean.estimate(records.subList(20, 50)));
  }

  @Test
  void theSmallestAndLargestValuesAreExact() {
    Estimator<double[]> total = QUESTIONS.get(0);
    ExactSums sums = new ExactSums();
    sums.add(total, Sampled.of(new double[] {-Double.MIN_VALUE}, 0.5));
    sums.add(total, Sampled.of(new double[] {4e59}, 0.5));
    sums = ExactSums.restore(sums.save());
    sums.remove(total, Sampled.of(new double[] {4e59}, 0.5));

    assertThat(sums.estimate(total).value()).isEqualTo(-2 * Double.MIN_VALUE);
  }

  @Test
  void continuesRoundedSumsOfValuesFarFromZero() {
    Estimator<double[]> mean = Estimator.mean(row -> 1.7e12 + 1e4 * row[0]);
    List<Sampled<double[]>> records = records(new Random(2), 300);
    EstimateAccumulator rounded = EstimateAccumulator.start(mean);
    records.subList(0, 200).forEach(record -> rounded.add(mean, record));

    ExactSums sums = ExactSums.restore(rounded.save());
    sums.merge(sumsOf(mean, records.subList(200, 300)));

    // A residual is a difference of numbers near 10^14, which the rounded sums knew to 8 digits.
    assertThat(sums.estimate(mean).standardError())
        .isCloseTo(mean.estimate(records).standardError(), withinPercentage(1e-4));
    assertThat(sums.estimate(mean).value())
        .isCloseTo(mean.estimate(records).value(), withinPercentage(1e-12));
  }

  @Test
  void refusesABadValueWithoutAChangeAndAnotherKindOfState() {
    ExactSums sums = new ExactSums();
    Sampled<double[]> bad = Sampled.of(new double[] {1, Double.NaN}, 0.5);
    long[] quantile = EstimateAccumulator.start(Estimator.quantile(row -> 1, 0.5)).save();

    assertThatThrownBy(() -> sums.add(QUESTIONS.get(3), bad)).hasMessageContaining("NaN");
    assertThat(sums.save()).isEqualTo(new ExactSums().save());
    assertThatThrownBy(() -> ExactSums.restore(quantile)).hasMessageContaining("another kind");
  }

  @Property(tries = 2000, seed = "2")
  void alteredWordsWorkOrAreRefused(@ForAll long seed) {
    Random random = new Random(seed);
    Estimator<double[]> question = QUESTIONS.get(random.nextInt(4));
    long[] words = AlteredWords.of(sumsOf(question, records(random, 8)).save(), random);

    AlteredWords.assertValidOrRefused(
        () -> {
          Estimate estimate = ExactSums.restore(words).estimate(question);
          assertThat(estimate.lower()).isLessThanOrEqualTo(estimate.upper());
        });
  }
}
