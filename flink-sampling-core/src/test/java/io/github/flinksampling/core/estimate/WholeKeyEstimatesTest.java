package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.internal.KeyDraws;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

class WholeKeyEstimatesTest {
  private static final int[] KEY = {0, 0, 0, 1, 1, 1};
  private static final double[] Y = {3, -1, 4, 2, 7, 5};
  private static final double[] BY_KEY = {0.25, 0.5, 1, 0.75, 0.25, 0.75};
  private static final Estimator<Integer> TOTAL = Estimator.total(unit -> Y[unit]);

  /** Every outcome: in which quarter each key's hash falls, and which further coins come up. */
  private static void enumerate(double coin, BiConsumer<List<Sampled<Integer>>, Double> outcome) {
    for (int quarters = 0; quarters < 16; quarters++) {
      for (int coins = 0; coins < 1 << Y.length; coins++) {
        double chance = 1 / 16.0;
        List<Sampled<Integer>> sample = new ArrayList<>();
        for (int unit = 0; unit < Y.length; unit++) {
          boolean heads = (coins >> unit & 1) == 1;
          chance *= heads ? coin : 1 - coin;
          if (heads && (quarters >> 2 * KEY[unit] & 3) / 4.0 < BY_KEY[unit]) {
            KeyDraws draws = KeyDraws.NONE.and(KEY[unit], BY_KEY[unit]);
            sample.add(Sampled.of(unit, BY_KEY[unit] * coin, draws));
          }
        }
        outcome.accept(sample, chance);
      }
    }
  }

  @Test
  void theTotalAndItsVarianceHaveNoBiasWithOrWithoutAFurtherStage() {
    for (double coin : new double[] {1, 0.6}) {
      double[] means = new double[3];
      enumerate(
          coin,
          (sample, chance) -> {
            Estimate total = TOTAL.estimate(sample);
            means[0] += chance * total.value();
            means[1] += chance * Math.pow(total.value() - 20, 2);
            means[2] += total.isBounded() ? chance * Math.pow(total.standardError(), 2) : 0;
          });
      assertThat(means[0]).isCloseTo(20, within(1e-10));
      assertThat(means[2]).isCloseTo(means[1], within(1e-9));
    }
  }

  @Test
  void theCountOfKeysHasNoBias() {
    double[] means = new double[2];
    Estimator<Integer> keys = Estimator.distinctKeys();
    enumerate(
        1,
        (sample, chance) -> {
          means[0] += chance * keys.estimate(sample).value();
          means[1] += chance * keys.where(unit -> unit < 2).estimate(sample).value();
        });
    assertThat(means).containsExactly(new double[] {2, 1}, within(1e-12));
  }

  @Test
  void keysCannotBeCountedAfterAnotherStage() {
    Sampled<Integer> whole = new WholeKeys().sample(1, 1, 1).orElseThrow();
    for (Sampled<Integer> other :
        List.of(Sampled.of(1, 0.5), Sampled.flatten(Sampled.of(whole, 0.5)))) {
      assertThatThrownBy(() -> Estimator.distinctKeys().estimate(List.of(other)))
          .hasMessageContaining("only from a sample of whole keys");
    }
  }

  @Test
  void thePartsOfARecordHaveTheErrorOfTheWhole() {
    List<Sampled<Integer>> wholes =
        List.of(Sampled.of(2, 0.5), Sampled.of(3, 0.25), Sampled.of(1, 1));
    List<Sampled<Integer>> parts = new ArrayList<>();
    for (Sampled<Integer> whole : wholes) {
      for (int part = 0; part < whole.value(); part++) {
        parts.add(WholeKeys.partOf(whole, whole.value(), part));
      }
    }
    assertThat(Estimator.count().estimate(parts).standardError())
        .isEqualTo(Estimator.<Integer>total(size -> size).estimate(wholes).standardError());
  }

  /** The margins are over four standard deviations of the folded variance, from its groups. */
  @Test
  void storedStateIsBoundedAndKeepsTheErrorOfManyKeys() {
    Random random = new Random(5);
    List<Sampled<Double>> sample = new ArrayList<>();
    for (int user = 0; user < 60_000; user++) {
      double level = random.nextGaussian();
      for (int click = 0; click < 5; click++) {
        new WholeKeys()
            .sample(Math.exp(level + random.nextGaussian() / 2), user, 0.2)
            .ifPresent(sample::add);
      }
    }
    assertStored(Estimator.total(y -> y), sample, 11_000, 10);
    assertStored(Estimator.mean(y -> y), sample, 11_000, 10);
    assertStored(Estimator.quantile(y -> y, 0.9), sample, 36_000, 50);
    EstimateAccumulator users = merged(Estimator.distinctKeys(), sample);
    assertThat(users.save().length).isLessThan(4200);
    Estimate count = users.estimate(Estimator.distinctKeys());
    assertThat(count.value()).isCloseTo(60_000, within(4 * count.standardError()));
    assertThat(count.standardError()).isLessThan(0.035 * 60_000);
  }

  private static void assertStored(
      Estimator<Double> estimator, List<Sampled<Double>> sample, int words, double percent) {
    EstimateAccumulator stored = merged(estimator, sample);
    assertThat(stored.save().length).isLessThan(words);
    assertThat(stored.estimate(estimator).standardError())
        .isCloseTo(estimator.estimate(sample).standardError(), withinPercentage(percent));
  }

  /** Parts of all sizes, some folded and some not, which split keys between them. */
  private static EstimateAccumulator merged(
      Estimator<Double> estimator, List<Sampled<Double>> all) {
    EstimateAccumulator merged = EstimateAccumulator.start(estimator);
    for (int from = 0, size = 7; from < all.size(); from += size, size = size % 20_000 * 6) {
      EstimateAccumulator part = EstimateAccumulator.start(estimator);
      all.stream().skip(from).limit(size).forEach(record -> part.add(estimator, record));
      merged.merge(part.copy());
    }
    return merged.copy();
  }
}
