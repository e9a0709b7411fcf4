package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.FlightSamples.draw;
import static io.github.flinksampling.core.estimate.FlightSamples.probabilities;
import static io.github.flinksampling.core.estimate.FlightSamples.score;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Belgians;
import io.github.flinksampling.core.testing.Coverage;
import io.github.flinksampling.core.testing.Draws;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Intervals that hold and waste little, over 1,000 seeded runs. A true coverage of 95% falls below
 * 93% with probability 0.002.
 */
@Tag("slow")
class IntervalWidthTest {
  private static final int RUNS = 1000;

  private static void assertHolds(Coverage coverage, double width) {
    assertThat(coverage.covered()).isGreaterThanOrEqualTo(0.93);
    assertThat(coverage.width()).isLessThanOrEqualTo(width);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void quantilesOfDelay(boolean byMiles) {
    List<List<Sampled<Flight>>> runs = draw(probabilities(byMiles, 0.02), RUNS, flight -> "");
    for (double q : new double[] {0.5, 0.9, 0.99}) {
      Coverage coverage = score(runs, Estimator.quantile(Flight::delay, q));
      coverage.report((byMiles ? "by miles" : "equal") + ", delay at " + q);
      // The median is one of two or three whole minutes, so its width says little.
      assertHolds(coverage, q == 0.5 ? Double.MAX_VALUE : 1.5);
    }
    // The same check rejects an interval that is too narrow.
    assertThat(score(runs, Estimator.quantile(Flight::delay, 0.99).withConfidence(0.85)).covered())
        .isLessThan(0.93);
  }

  @Test
  void oneSamplerPerAirport() {
    List<List<Sampled<Flight>>> runs = draw(probabilities(false, 0.02), RUNS, Flight::origin);
    Estimator<Flight> count = Estimator.<Flight>count().stratifiedBy(Flight::origin);
    Estimator<Flight> miles = Estimator.total(Flight::miles).stratifiedBy(Flight::origin);
    assertHolds(score(runs, count).report("strata, count"), 1.6);
    assertHolds(score(runs, miles).report("strata, miles"), 1.3);
    assertHolds(score(runs, count.where(Flight::late)).report("strata, late"), 1.3);
    assertHolds(score(runs, count, Flight::day).report("strata, daily count"), 1.6);
    assertHolds(score(runs, miles, Flight::day).report("strata, daily miles"), 1.3);
    Estimator<Flight> delay = Estimator.mean(Flight::delay).stratifiedBy(Flight::origin);
    assertHolds(score(runs, delay).report("strata, mean delay"), 1.3);
    assertThat(score(runs, Estimator.count()).report("no strata, count").width()).isGreaterThan(3);
    assertThat(score(runs, Estimator.total(Flight::miles)).report("no strata, miles").width())
        .isGreaterThan(1.5);
  }

  @Test
  void oneSamplerPerAirportByMiles() {
    List<List<Sampled<Flight>>> runs = draw(probabilities(true, 0.02), RUNS, Flight::origin);
    Estimator<Flight> count = Estimator.<Flight>count().stratifiedBy(Flight::origin);
    Estimator<Flight> miles = Estimator.total(Flight::miles).stratifiedBy(Flight::origin);
    assertHolds(score(runs, count).report("strata by miles, count"), 1.6);
    assertHolds(score(runs, miles).report("strata by miles, miles"), 1.6);
  }

  /** No stratum is small here, and the window cuts each at both ends. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void aWindowOverBusyKeys(int keys) {
    SplittableRandom random = new SplittableRandom(keys);
    Coverage coverage = new Coverage();
    for (int run = 0; run < 4 * RUNS; run++) {
      List<Sampled<Integer>> window = new ArrayList<>();
      int truth = 0;
      for (int key = 0; key < keys; key++) {
        Ids ids = new Ids(random.nextLong());
        int size = random.nextInt(500, 1000);
        for (int position = -random.nextInt(50); position < size; position++) {
          if (ids.offer(0.02) && position >= 0) {
            window.add(Sampled.of(key, 0.02));
          }
        }
        truth += size;
      }
      coverage.add(Estimator.<Integer>count().stratifiedBy(key -> key).estimate(window), truth);
    }
    assertHolds(coverage.report("window over " + keys + " busy keys"), keys == 1 ? 2 : 1.3);
  }

  @Test
  void aSampleOfFixedSize() throws IOException {
    Belgians belgians = Belgians.read();
    Estimator<Integer> income =
        Estimator.<Integer>total(unit -> belgians.income()[unit]).stratifiedBy(unit -> "all");
    Coverage coverage = new Coverage();
    for (int seed = 0; seed < 4 * RUNS; seed++) {
      coverage.add(
          income.estimate(Draws.of(new Ids(seed), belgians.pi())),
          Arrays.stream(belgians.income()).sum());
    }
    assertHolds(coverage.report("Belgian income"), 1.7);
  }

  @Test
  void aSampleOfMaximumEntropy() {
    double[] amounts = new Random(1).doubles(400).map(u -> Math.exp(4 * u)).toArray();
    double[] pi = Probabilities.forSize(amounts, 100);
    Measure<Integer> audited = unit -> amounts[unit] * (unit % 5 + 6) / 10;
    double truth = IntStream.range(0, pi.length).mapToDouble(audited::of).sum();
    Coverage plain = new Coverage();
    Coverage oneStratum = new Coverage();
    for (int seed = 0; seed < RUNS; seed++) {
      List<Sampled<Integer>> sample =
          IntStream.of(FrameDesign.MAXIMUM_ENTROPY.draw(pi, seed))
              .mapToObj(unit -> Sampled.of(unit, pi[unit]))
              .toList();
      plain.add(Estimator.total(audited).estimate(sample), truth);
      oneStratum.add(Estimator.total(audited).stratifiedBy(unit -> "all").estimate(sample), truth);
    }
    assertThat(plain.report("maximum entropy").covered()).isGreaterThan(0.93);
    assertHolds(oneStratum.report("maximum entropy, in one stratum"), 1.3);
  }

  @Test
  void calibrationHelpsACommonSubset() {
    List<List<Sampled<Flight>>> runs = draw(probabilities(true, 0.01), RUNS, flight -> "");
    Estimator<Flight> onTime = Estimator.<Flight>count().where(flight -> !flight.late());
    Coverage plain = score(runs, onTime).report("on time");
    Coverage calibrated =
        score(runs, onTime.calibratedTo(flight -> 1, 228_738)).report("on time, calibrated");
    assertHolds(calibrated, 1.3);
    assertThat(calibrated.error()).isLessThan(0.7 * plain.error());
  }
}
