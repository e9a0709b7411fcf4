package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EstimateAccumulatorTest {
  private static final Estimator<Double> RATIO =
      Estimator.<Double>ratio(y -> y * y, y -> y + 1).where(y -> y > 0.2);
  private static final Estimator<Double> TOTAL = Estimator.total(y -> y);
  private static final List<Estimator<Double>> ALL =
      List.of(
          TOTAL,
          RATIO,
          TOTAL.stratifiedBy(y -> (int) (4 * y)),
          RATIO.stratifiedBy(y -> (int) (4 * y)),
          RATIO.calibratedTo(y -> 1, 100).calibratedTo(Math::sin, 40),
          Estimator.quantile(y -> y, 0.5));

  private final SplittableRandom random = new SplittableRandom(5);

  @Test
  void mergingGivesThePoissonEstimateOfTheWhole() {
    List<Sampled<Double>> sample = sample(40);
    for (Estimator<Double> estimator : ALL) {
      for (int cut = 0; cut <= sample.size(); cut++) {
        EstimateAccumulator merged = fill(estimator, sample.subList(cut, sample.size()));
        EstimateAccumulator other = fill(estimator, sample.subList(0, cut));
        long[] untouched = other.save();
        merged.merge(other);
        assertClose(merged.estimate(estimator), estimator.estimate(sample));
        assertThat(other.save()).isEqualTo(untouched);
      }
    }
  }

  @Test
  void mergedDifferencesAreThoseOfTwoSequencesSetApart() {
    Estimator<Double> estimator = RATIO.withVariance(Variance.DIFFERENCE);
    List<Sampled<Double>> sample = sample(40);
    EstimateAccumulator merged = fill(estimator, sample.subList(0, 15));
    merged.merge(fill(estimator, sample.subList(15, 30)));
    merged.merge(EstimateAccumulator.start(estimator));
    sample.subList(30, 40).forEach(record -> merged.add(estimator, record));
    List<Sampled<Double>> apart = new ArrayList<>(sample);
    apart.addAll(15, Collections.nCopies(2, Sampled.of(0.0, 0.9)));
    assertClose(merged.estimate(estimator), estimator.estimate(apart));
  }

  @ParameterizedTest
  @EnumSource(Variance.class)
  void savingCopyingAndReadingChangeNothing(Variance variance) {
    ALL.forEach(estimator -> assertSavingChangesNothing(estimator.withVariance(variance)));
  }

  private void assertSavingChangesNothing(Estimator<Double> estimator) {
    List<Sampled<Double>> sample = sample(30);
    EstimateAccumulator sums = EstimateAccumulator.start(estimator);
    for (int k = 0; k < sample.size(); k++) {
      EstimateAccumulator original = EstimateAccumulator.restore(sums.save());
      sums = original.copy();
      original.add(estimator, Sampled.of(9.0, 0.5));
      Estimate soFar = sums.estimate(estimator);
      assertThat(soFar).isEqualTo(estimator.estimate(sample.subList(0, k)));
      assertThat(new Estimate(soFar.save())).isEqualTo(soFar).hasSameHashCodeAs(soFar);
      sums.add(estimator, sample.get(k));
    }
  }

  @Test
  void aRefusedRecordChangesNothing() {
    EstimateAccumulator sums = fill(RATIO, sample(10));
    long[] before = sums.save();
    for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY, 1e60}) {
      assertRefused(() -> sums.add(Estimator.ratio(y -> bad, y -> 1), Sampled.of(1, 0.5)), bad);
      assertRefused(() -> sums.add(Estimator.ratio(y -> 1, y -> bad), Sampled.of(1, 0.5)), bad);
    }
    assertThat(sums.save()).isEqualTo(before);
    for (Estimator<Double> estimator : ALL) {
      EstimateAccumulator any = fill(estimator, sample(10));
      long[] untouched = any.save();
      double bad = Double.POSITIVE_INFINITY;
      assertRefused(() -> any.add(estimator, Sampled.of(bad, 0.5)), bad);
      assertThat(any.save()).isEqualTo(untouched);
    }
  }

  @Test
  void everyCorruptWordIsRefused() {
    EstimateAccumulator sums = fill(RATIO, sample(10));
    assertEachWordChecked(sums.save(), EstimateAccumulator::restore);
    assertEachWordChecked(fill(ALL.get(4), sample(10)).save(), EstimateAccumulator::restore);
    assertEachWordChecked(fill(ALL.get(5), sample(10)).save(), EstimateAccumulator::restore);
    assertEachWordChecked(sums.estimate(RATIO).save(), Estimate::new);
  }

  @Test
  void theStateOfAnotherKindOfQuestionIsRefused() {
    for (Estimator<Double> other : ALL.subList(4, 6)) {
      EstimateAccumulator sums = fill(TOTAL, sample(3));
      EstimateAccumulator theirs = fill(other, sample(3));
      for (Runnable use :
          List.<Runnable>of(
              () -> sums.add(other, Sampled.of(1.0, 0.5)),
              () -> sums.estimate(other),
              () -> sums.merge(theirs),
              () -> theirs.add(TOTAL, Sampled.of(1.0, 0.5)),
              () -> theirs.estimate(TOTAL),
              () -> theirs.merge(sums))) {
        assertThatThrownBy(use::run).hasMessageContaining("belongs to another question");
      }
    }
  }

  @Test
  void strataPastTheLimitAreTreatedAsCoins() {
    Estimator<Double> count = Estimator.<Double>count().stratifiedBy(y -> y);
    List<Sampled<Double>> sample = new ArrayList<>();
    for (int k = 0; k < 3 * 5000; k++) {
      sample.add(Sampled.of((double) (k / 3), 0.5));
    }
    EstimateAccumulator sums = fill(count, sample);
    assertThat(sums.save()).hasSameSizeAs(fill(count, sample.subList(0, 3 * 2048)).save());
    assertThat(Math.pow(sums.estimate(count).standardError(), 2))
        .isCloseTo(2048 * 4.0 / 3 + (5000 - 2048) * 3 * 0.5 * 4, within(1e-6));
  }

  @Test
  void extremeValuesGiveAValidStateAndNeverANanInterval() {
    double[] values = {0, 1, -1, 0.1, 1e-300, 1e-61, -1e-59, 1e-160, 1e47, -1e47};
    double[] probabilities = {1, 0.5, 1e-12, Math.nextDown(1.0)};
    for (int run = 0; run < 10_000; run++) {
      Estimator<Double> question =
          List.<Estimator<Double>>of(
                  TOTAL,
                  Estimator.ratio(y -> y, y -> pick(values)),
                  Estimator.<Double>ratio(y -> y, y -> pick(values)).stratifiedBy(y -> y > 0),
                  TOTAL.calibratedTo(y -> pick(values), pick(values)),
                  Estimator.quantile(y -> y, 0.9))
              .get(run % 5);
      EstimateAccumulator sums = EstimateAccumulator.start(question);
      for (int k = random.nextInt(6); k > 0; k--) {
        sums.add(question, Sampled.of(pick(values), pick(probabilities)));
      }
      sums.merge(EstimateAccumulator.restore(sums.save()));
      double confidence = pick(new double[] {1e-20, 0.5, 0.95, Math.nextDown(1.0)});
      for (Variance variance : Variance.values()) {
        Estimate e = sums.estimate(question.withVariance(variance).withConfidence(confidence));
        assertThat(e.lower()).isLessThanOrEqualTo(e.upper());
        assertThat(new Estimate(e.save())).isEqualTo(e);
      }
    }
  }

  private double pick(double[] choices) {
    return choices[random.nextInt(choices.length)];
  }

  private List<Sampled<Double>> sample(int size) {
    return random
        .doubles(size, 0.05, 1.1)
        .mapToObj(p -> Sampled.of(random.nextDouble(), Math.min(1, p)))
        .toList();
  }

  private static EstimateAccumulator fill(Estimator<Double> estimator, List<Sampled<Double>> part) {
    EstimateAccumulator sums = EstimateAccumulator.start(estimator);
    part.forEach(record -> sums.add(estimator, record));
    return sums;
  }

  private static void assertEachWordChecked(long[] saved, Consumer<long[]> restore) {
    for (int word = 0; word < saved.length; word++) {
      long[] corrupt = saved.clone();
      corrupt[word] = -4; // A negative count, NaN, or no kind of state.
      assertThatThrownBy(() -> restore.accept(corrupt)).isInstanceOf(CorruptStateException.class);
    }
    assertThatThrownBy(() -> restore.accept(new long[1])).isInstanceOf(CorruptStateException.class);
  }

  private static void assertRefused(Runnable add, double value) {
    assertThatThrownBy(add::run)
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining("but was " + value);
  }

  private static void assertClose(Estimate actual, Estimate expected) {
    assertThat(actual.sampleSize()).isEqualTo(expected.sampleSize());
    assertThat(
            new double[] {actual.value(), actual.standardError(), actual.lower(), actual.upper()})
        .containsExactly(
            new double[] {
              expected.value(), expected.standardError(), expected.lower(), expected.upper()
            },
            within(1e-10));
  }
}
