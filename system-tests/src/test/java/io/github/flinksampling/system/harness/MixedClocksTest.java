package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.ReservoirFunction;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.Wirings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One key, of whose records every third has no timestamp. The others are in one period. */
class MixedClocksTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final int RECORDS = 3_000;

  private static List<Object> resultsOf(Subject.Wiring wiring, int firstUntimed) throws Exception {
    List<Object> results = new ArrayList<>();
    try (Logged logged = new Logged();
        Stages stages =
            new Stages(new Subject("mixed", wiring), Storage.HEAP, List.of(), results::add)) {
      for (int id = 0; id < RECORDS; id++) {
        stages.setClock(1_800_000_000_000L + id);
        Reading reading = Reading.of(id, 1);
        // A count window's stamp tells no time either.
        long none = id % 2 == 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
        stages.pass(0, new StreamRecord<>(reading, id % 3 == firstUntimed ? none : 20L * id));
        stages.setWatermark(20L * id - 1);
      }
      stages.endInput();
      assertThat(logged.naming("some have none")).hasSize(1);
    }
    return results;
  }

  @ParameterizedTest
  @CsvSource({"0, true", "2, true", "0, false", "2, false"})
  void aReservoirEmitsOnce(int firstUntimed, boolean inProcess) throws Exception {
    ReservoirFunction<Integer, Reading> sampler =
        new ChaoSampler<Integer, Reading>(5).withPeriod(MINUTE);
    Subject.Wiring wiring =
        Wirings.keyed(keyed -> inProcess ? keyed.process(sampler) : sampler.applyTo(keyed));

    assertThat(resultsOf(wiring, firstUntimed))
        .map(sample -> ((Sample<?>) sample).count())
        .containsExactly((long) RECORDS);
  }

  /** Deciding at every switch would be a coin flip. The first timestamp may add one rounding. */
  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aDeferredSamplerKeepsItsCountTight(int firstUntimed) throws Exception {
    for (int seed = 0; seed < 5; seed++) {
      var sampler = new PivotalSampler<>((Reading r) -> 0.25).withMaxDelay(MINUTE).withSeed(seed);
      assertThat(resultsOf(Wirings.keyed(sampler::applyTo), firstUntimed)).hasSizeBetween(749, 751);
    }
  }

  /** On two clocks it would spend two allowances. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBudgetSpendsWhatItWouldWithAllTimestamps(boolean keyed) throws Exception {
    var sampler = new BudgetSampler<Integer, Reading>(100, MINUTE).withSeed(1);
    Subject.Wiring wiring =
        keyed ? Wirings.keyed(sampler::applyTo) : (in, uid) -> sampler.applyBeforeShuffle(in);
    List<Object> allTimed = new ArrayList<>();
    try (Stages stages =
        new Stages(new Subject("timed", wiring), Storage.HEAP, List.of(), allTimed::add)) {
      for (int id = 0; id < RECORDS; id++) {
        stages.pass(0, new StreamRecord<>(Reading.of(id, 1), 20L * id));
      }
    }

    assertThat(resultsOf(wiring, 2).size()).isCloseTo(allTimed.size(), withinPercentage(10));
  }

  @Test
  void aBudgetGoesOnWhenTimestampsStop() throws Exception {
    var sampler = new BudgetSampler<Integer, Reading>(100, MINUTE).withSeed(1);
    List<Object> results = new ArrayList<>();
    Subject subject = new Subject("stopping", (in, uid) -> sampler.applyBeforeShuffle(in));
    try (Stages stages = new Stages(subject, Storage.HEAP, List.of(), results::add)) {
      stages.pass(0, new StreamRecord<>(Reading.of(0, 1), 0));
      for (int id = 1; id < 10 * RECORDS; id++) {
        stages.setClock(1_800_000_000_000L + 20L * id);
        stages.pass(0, new StreamRecord<>(Reading.of(id, 1)));
      }
    }

    assertThat(results).as("in ten periods").hasSizeBetween(900, 1_200);
  }
}
