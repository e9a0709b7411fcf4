package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.FlightSamples.probabilities;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.deferred.DeferredSampler;
import io.github.flinksampling.core.deferred.OrderedPivotal;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.reservoir.Reservoir;
import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Coverage of 95% intervals on the flights: 1,000 seeded 1% samples, each cut into 14 days. A true
 * coverage of 94% would fall below 93% in 14,000 independent intervals with probability below 1e-6.
 */
@Tag("slow")
class FlightCoverageTest {
  private static final int RUNS = 1000;
  private static final int DAYS = 14;
  private static final Map<String, Estimator<Flight>> QUESTIONS = new LinkedHashMap<>();

  static {
    QUESTIONS.put("miles", Estimator.total(Flight::miles));
    QUESTIONS.put("flights", Estimator.count());
    QUESTIONS.put("late flights", Estimator.count().where(Flight::late));
    QUESTIONS.put("mean delay", Estimator.mean(Flight::delay));
    QUESTIONS.put("late share", Estimator.mean(flight -> flight.late() ? 1 : 0));
  }

  private record Score(double coverage, double normalCoverage, double width) {}

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void dailyIntervalsCover(boolean byMiles) {
    List<List<List<Sampled<Flight>>>> runs = draw(probabilities(byMiles, 0.01), RUNS, flight -> "");
    Map<String, Score> scores = new HashMap<>();
    for (String question : QUESTIONS.keySet()) {
      for (Variance variance : Variance.values()) {
        Score score = score(runs, QUESTIONS.get(question).withVariance(variance));
        scores.put(question + " " + variance, score);
        report((byMiles ? "by miles, " : "equal, ") + question + " " + variance, score);
      }
    }
    scores.forEach(
        (what, score) -> assertThat(score.coverage()).as(what).isGreaterThanOrEqualTo(0.93));
    if (byMiles) {
      assertThat(scores.get("miles DIFFERENCE").width())
          .isLessThanOrEqualTo(scores.get("miles POISSON").width() / 5);
      // The same check rejects an interval that ignores skew.
      assertThat(scores.get("late flights DIFFERENCE").normalCoverage()).isLessThan(0.93);
    }
  }

  @Test
  void differencesFailOnSeveralKeysMixedTogether() {
    List<List<List<Sampled<Flight>>>> runs = draw(probabilities(true, 0.01), 100, Flight::origin);
    Estimator<Flight> miles = Estimator.total(Flight::miles);
    Score poisson = score(runs, miles);
    Score difference = score(runs, miles.withVariance(Variance.DIFFERENCE));
    report("mixed keys, miles POISSON", poisson);
    report("mixed keys, miles DIFFERENCE", difference);
    assertThat(poisson.coverage()).isGreaterThan(0.93);
    assertThat(difference.coverage()).isLessThan(0.5);
  }

  @Test
  void theOrderInWhichPivotalEmitsIsAsGoodAsArrivalOrder() {
    List<List<List<Sampled<Flight>>>> emitted = new ArrayList<>();
    List<List<List<Sampled<Flight>>>> arrived = new ArrayList<>();
    List<Flight> all = Flights.all();
    double[] p = probabilities(true, 0.01);
    for (int run = 0; run < RUNS; run++) {
      List<Sampled<Integer>> sample = new ArrayList<>();
      DeferredSampler<Integer> pivotal = new OrderedPivotal<>(run);
      for (int k = 0; k < p.length; k++) {
        pivotal.offer(k, p[k], sample::add);
      }
      pivotal.flush(sample::add);
      Function<Sampled<Integer>, Sampled<Flight>> flight =
          s -> Sampled.of(all.get(s.value()), s.probability());
      emitted.add(byDay(sample.stream().map(flight).toList()));
      sample.sort(Comparator.comparing(Sampled::value));
      arrived.add(byDay(sample.stream().map(flight).toList()));
    }
    Estimator<Flight> late = QUESTIONS.get("late flights").withVariance(Variance.DIFFERENCE);
    Score asEmitted = score(emitted, late);
    Score asArrived = score(arrived, late);
    report("pivotal as emitted, late flights DIFFERENCE", asEmitted);
    report("pivotal as arrived, late flights DIFFERENCE", asArrived);
    assertThat(asEmitted.coverage()).isGreaterThanOrEqualTo(0.93);
    assertThat(asEmitted.width()).isCloseTo(asArrived.width(), withinPercentage(1));
  }

  /** Each flight arrives up to {@code reach} sampled records late, but counts for its own day. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 10})
  void differencesFailOnceDisorderSpansSeveralSampledRecords(int reach) {
    List<Flight> all = Flights.all();
    double[] p = probabilities(true, 0.01);
    double[] delays = new SplittableRandom(reach).doubles(p.length, 0, 100.0 * reach).toArray();
    int[] arrivals =
        IntStream.range(0, p.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> k + delays[k]))
            .mapToInt(k -> k)
            .toArray();
    List<List<List<Sampled<Flight>>>> runs = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      Ids ids = new Ids(run);
      List<Sampled<Flight>> sample = new ArrayList<>();
      for (int k : arrivals) {
        if (ids.offer(p[k])) {
          sample.add(Sampled.of(all.get(k), p[k]));
        }
      }
      runs.add(byDay(sample));
    }
    Estimator<Flight> miles = QUESTIONS.get("miles");
    Score poisson = score(runs, miles);
    Score difference = score(runs, miles.withVariance(Variance.DIFFERENCE));
    report("disorder of " + reach + ", miles POISSON", poisson);
    report("disorder of " + reach + ", miles DIFFERENCE", difference);
    assertThat(poisson.coverage()).isGreaterThan(0.93);
    assertThat(difference.coverage() >= 0.93).as("covers").isEqualTo(reach == 1);
  }

  @Test
  void differencesFailOnChaoSamples() {
    List<List<List<Sampled<Flight>>>> runs = new ArrayList<>();
    for (int run = 0; run < 100; run++) {
      Reservoir<Flight> reservoir = new ChaoReservoir<>(Flights.all().size() / 100, run);
      Flights.all().forEach(flight -> reservoir.add(flight, flight.miles()));
      runs.add(byDay(reservoir.sample()));
    }
    Estimator<Flight> miles = QUESTIONS.get("miles");
    Score poisson = score(runs, miles);
    Score difference = score(runs, miles.withVariance(Variance.DIFFERENCE));
    report("Chao, miles POISSON", poisson);
    report("Chao, miles DIFFERENCE", difference);
    assertThat(poisson.coverage()).isGreaterThan(0.93);
    assertThat(difference.coverage()).isLessThan(0.5);
  }

  @Test
  void aSmallSampleOfALongTailCoversTooSeldom() {
    Score score =
        score(draw(probabilities(true, 0.002), RUNS, flight -> ""), QUESTIONS.get("mean delay"));
    report("0.2% by miles, mean delay POISSON", score);
    assertThat(score.coverage()).isBetween(score.normalCoverage(), 0.93);
  }

  /** For each run the sample of each day, from one sampler per key that runs through all days. */
  private static List<List<List<Sampled<Flight>>>> draw(
      double[] p, int runs, Function<Flight, String> key) {
    return FlightSamples.draw(p, runs, key).stream().map(FlightCoverageTest::byDay).toList();
  }

  private static List<List<Sampled<Flight>>> byDay(List<Sampled<Flight>> sample) {
    List<List<Sampled<Flight>>> days =
        Stream.<List<Sampled<Flight>>>generate(ArrayList::new).limit(DAYS).toList();
    sample.forEach(flight -> days.get(flight.value().day()).add(flight));
    return days;
  }

  private static Score score(List<List<List<Sampled<Flight>>>> runs, Estimator<Flight> estimator) {
    List<List<Sampled<Flight>>> census = byDay(FlightSamples.census());
    double covered = 0;
    double normalCovered = 0;
    double width = 0;
    double truths = 0;
    for (int day = 0; day < DAYS; day++) {
      double truth = estimator.estimate(census.get(day)).value();
      for (List<List<Sampled<Flight>>> run : runs) {
        Estimate estimate = estimator.estimate(run.get(day));
        covered += estimate.lower() <= truth && truth <= estimate.upper() ? 1 : 0;
        normalCovered +=
            Math.abs(estimate.value() - truth) <= 1.96 * estimate.standardError() ? 1 : 0;
        width += estimate.upper() - estimate.lower();
        truths += Math.abs(truth);
      }
    }
    int intervals = DAYS * runs.size();
    return new Score(covered / intervals, normalCovered / intervals, width / truths);
  }

  private static void report(String what, Score score) {
    System.out.printf(
        Locale.ROOT,
        "MEASURED %s: covers %.1f%% (value +/- 1.96 errors: %.1f%%), width %.1f%%%n",
        what,
        100 * score.coverage(),
        100 * score.normalCoverage(),
        100 * score.width());
  }
}
