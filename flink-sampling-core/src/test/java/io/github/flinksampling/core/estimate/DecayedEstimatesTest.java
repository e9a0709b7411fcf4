package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.reservoir.DecayedReservoir;
import io.github.flinksampling.core.reservoir.Samples;
import io.github.flinksampling.core.testing.Coverage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecayedEstimatesTest {
  private static final Duration HOUR = Duration.ofHours(1);
  private static final long MILLIS = HOUR.toMillis();

  record Call(long time, double latency, boolean failed) {}

  /** Twelve hours, in the last of which calls take twice as long. */
  private static List<Call> calls(int perHour) {
    Random random = new Random(perHour);
    List<Call> calls = new ArrayList<>();
    for (long i = 0; i < 12L * perHour; i++) {
      double latency = Math.exp(0.7 * random.nextGaussian()) * (i >= 11L * perHour ? 2 : 1);
      calls.add(new Call(i * MILLIS / perHour, latency, random.nextInt(10) == 0));
    }
    return calls;
  }

  private static Sample<Call> sampleOf(List<Call> calls, int size, boolean weighted, long seed) {
    DecayedReservoir<Call> reservoir = new DecayedReservoir<>(size, HOUR, seed);
    calls.forEach(call -> reservoir.add(call, weighted ? call.latency() : 1, call.time()));
    return reservoir.sample();
  }

  private static double total(List<Call> calls, long now, ToDoubleFunction<Call> value) {
    return calls.stream()
        .mapToDouble(c -> value.applyAsDouble(c) * Math.pow(2, (double) (c.time() - now) / MILLIS))
        .sum();
  }

  private static double quantile(List<Call> calls, long now, double q) {
    double left = q * total(calls, now, call -> 1);
    for (Call call : calls.stream().sorted(Comparator.comparingDouble(Call::latency)).toList()) {
      left -= total(List.of(call), now, one -> 1);
      if (left <= 0) {
        return call.latency();
      }
    }
    throw new AssertionError();
  }

  private static Map<Estimator<Call>, Double> truths(List<Call> calls, long now) {
    double count = total(calls, now, call -> 1);
    double failed = total(calls, now, call -> call.failed() ? 1 : 0);
    Map<Estimator<Call>, Double> truths = new LinkedHashMap<>();
    truths.put(Estimator.total(Call::latency), total(calls, now, Call::latency));
    truths.put(Estimator.mean(Call::latency), total(calls, now, Call::latency) / count);
    truths.put(Estimator.<Call>count().where(Call::failed), failed);
    truths.put(Estimator.share(Call::failed), failed / count);
    truths.put(Estimator.quantile(Call::latency, 0.5), quantile(calls, now, 0.5));
    truths.put(Estimator.quantile(Call::latency, 0.99), quantile(calls, now, 0.99));
    return truths;
  }

  /** At a true coverage of 95%, fewer than 91% of 400 hold with a chance of 0.03% a question. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"20000, false", "20000, true", "1500, false", "300, false", "300, true"})
  void intervalsHoldForBusyAndForQuietStreams(int perHour, boolean weighted) {
    List<Call> calls = calls(perHour);
    long now = 12 * MILLIS;
    Map<Estimator<Call>, Double> truths = truths(calls, now);
    Map<Estimator<Call>, Coverage> scores = new LinkedHashMap<>();
    for (long seed = 0; seed < 400; seed++) {
      Sample<Call> sample = sampleOf(calls, 1000, weighted, seed);
      truths.forEach(
          (question, truth) ->
              scores
                  .computeIfAbsent(question, unused -> new Coverage())
                  .add(sample.estimate(question.decayed(HOUR, Call::time, now)), truth));
    }
    scores.forEach(
        (question, score) -> {
          score.report(perHour + " an hour, " + weighted + ", " + question.question().outline());
          assertThat(score.covered()).isGreaterThan(0.91);
          assertThat(score.error() / truths.get(question)).isLessThan(0.2);
        });
    assertThat(scores.values().iterator().next().unreliable()).isLessThan(0.1);
  }

  @Test
  void aSampleOfEverythingGivesTheExactFigures() {
    List<Call> calls = calls(20);
    long now = 13 * MILLIS;
    Sample<Call> all = sampleOf(calls, 1000, false, 1);
    truths(calls, now)
        .forEach(
            (question, truth) -> {
              Estimate estimate = all.estimate(question.decayed(HOUR, Call::time, now));
              assertThat(estimate.value()).isCloseTo(truth, withinPercentage(1e-9));
              assertThat(estimate.isReliable()).isTrue();
              assertThat(estimate.upper()).isEqualTo(estimate.lower());
            });
  }

  @Test
  void aLongSilenceEmptiesATotalAndLeavesAMean() {
    Sample<Call> sample = sampleOf(calls(500), 200, false, 1);
    Estimator<Call> mean = Estimator.mean(Call::latency);
    assertThat(sample.estimate(mean.decayed(HOUR, Call::time, 5000 * MILLIS)))
        .isEqualTo(sample.estimate(mean.decayed(HOUR, Call::time, 12 * MILLIS)));
    assertThat(
            sample
                .estimate(Estimator.<Call>count().decayed(HOUR, Call::time, 5000 * MILLIS))
                .upper())
        .isBetween(0.0, 1e-300);
  }

  @Test
  void recordsAfterNowAreLeftOut() {
    List<Sampled<Call>> records =
        List.of(
            Sampled.of(new Call(0, 8, false), 0.5),
            Sampled.of(new Call(MILLIS, 2, false), 1),
            Sampled.of(new Call(Long.MAX_VALUE, 1e9, false), 1));
    assertThat(
            Estimator.total(Call::latency)
                .decayed(HOUR, Call::time, 2 * MILLIS)
                .estimate(records)
                .value())
        .isCloseTo(8 / 0.5 / 4 + 2.0 / 2, withinPercentage(1e-9));
  }

  /** The sample is an even one of the burst, and shows no trace of the day before. */
  @Test
  void aPlainQuestionIsNotReliableOnceThePastHasFaded() {
    List<Call> calls = new ArrayList<>(calls(1000));
    calls(1000).forEach(call -> calls.add(new Call(99 * MILLIS, call.latency(), call.failed())));
    Sample<Call> sample = sampleOf(calls, 500, false, 1);
    Estimator<Call> count = Estimator.count();
    assertThat(count.estimate(List.copyOf(sample)).isReliable()).isTrue();
    assertThat(sample.estimate(count).upper()).isLessThan(sample.count() * 0.6);
    assertThat(sample.estimate(count).isReliable()).isFalse();
    assertThat(sample.estimate(count.groupedBy(Call::failed)).get("false").isReliable()).isFalse();
    assertThat(Samples.merge(List.of(sample), 400, 1).estimate(count).isReliable()).isFalse();
    assertThat(sample.estimate(count.decayed(HOUR, Call::time, 99 * MILLIS)).isReliable()).isTrue();

    Summary ofRecords = Summary.of(count, List.copyOf(sample));
    Summary stored = Summary.fromBytes(Summary.of(count, sample).toBytes());
    assertThat(ofRecords.estimate(count).isReliable()).isTrue();
    assertThat(stored.estimate(count)).isEqualTo(sample.estimate(count));
    assertThat(ofRecords.merge(stored).estimate(count).isReliable()).isFalse();
    GroupedEstimator<Call> byFailure = count.groupedBy(Call::failed);
    assertThat(Summary.of(byFailure, sample).estimate(byFailure).get("false").isReliable())
        .isFalse();
  }

  @Test
  void aFewOldRecordsAreEnoughToLoseThePastButAShortSpanIsNot() {
    for (long hours : new long[] {1, 30}) {
      List<Call> calls = new ArrayList<>();
      for (int i = 0; i < 10_500; i++) {
        calls.add(
            i < 500
                ? new Call(0, 20 + i % 10, false)
                : new Call(hours * MILLIS, 10 + i % 7, false));
      }
      assertThat(
              sampleOf(calls, 2000, false, 1).estimate(Estimator.mean(Call::latency)).isReliable())
          .isEqualTo(hours == 1);
    }
  }

  /** Half of the calls are a day old, and the sample has none of them. */
  @Test
  void aLongerHalfLifeThanTheSamplersIsNotReliable() {
    List<Call> calls = new ArrayList<>(calls(1000));
    calls(1000)
        .forEach(call -> calls.add(new Call(36 * MILLIS + call.time() / 6, call.latency(), false)));
    Sample<Call> sample = sampleOf(calls, 500, false, 1);
    Estimator<Call> count = Estimator.count();
    long now = 38 * MILLIS;
    assertThat(sample.estimate(count.decayed(Duration.ofDays(1), Call::time, now)).isReliable())
        .isFalse();
    assertThat(sample.estimate(count.decayed(HOUR, Call::time, now)).isReliable()).isTrue();
  }

  @Test
  void bareRecordsShowALongerHalfLifeIfTheySpanSeveral() {
    for (long seed = 0; seed < 10; seed++) {
      List<Sampled<Call>> records = List.copyOf(sampleOf(calls(1000), 500, false, seed));
      Estimate count =
          Estimator.<Call>count()
              .decayed(HOUR.multipliedBy(2), Call::time, 12 * MILLIS)
              .estimate(records);
      assertThat(count.isReliable()).isFalse();
    }
  }

  @Test
  void questionsThatCannotBeDecayedAreRefused() {
    Estimator<Call> mean = Estimator.mean(Call::latency);
    for (Estimator<Call> question :
        List.of(
            Estimator.<Call>distinctKeys(),
            mean.overKnownCount(5),
            mean.<Call>calibratedTo(call -> 1, 5),
            Estimator.<Call>difference(mean, Estimator.count()))) {
      assertThatThrownBy(() -> question.decayed(HOUR, Call::time, 0))
          .hasMessageContaining("cannot be decayed");
    }
  }
}
