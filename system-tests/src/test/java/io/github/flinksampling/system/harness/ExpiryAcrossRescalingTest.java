package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.Wirings;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A key that has expired must draw afresh, in whichever subtask it comes back. */
class ExpiryAcrossRescalingTest {
  private static final int KEYS = 2_000;

  /** The selected keys of each of two rounds, with a rescale between them. */
  private static List<Set<Integer>> twoRounds(
      Duration expiry, int before, int after, boolean expire) throws Exception {
    Subject subject =
        new Subject(
            "ids",
            Wirings.keyed(
                new IdsSampler<Integer, Reading>(r -> 0.5).withSeed(1).withExpiry(expiry)
                    ::applyTo));
    List<Set<Integer>> rounds = List.of(new HashSet<>(), new HashSet<>());
    ParallelOperator.Next note =
        (subtask, element) -> {
          Reading reading =
              Results.recordsOf(((StreamRecord<?>) element).getValue()).get(0).value();
          rounds.get((int) reading.id).add(reading.key);
        };
    try (ParallelOperator operator =
        new ParallelOperator(
            () -> Stages.stepsOf(subject).get(0), Storage.HEAP, before, List.of(), note)) {
      for (int round = expire ? 0 : 1; round < 2; round++) {
        if (round == 1) {
          operator.restore(after);
        }
        for (int key = 0; key < KEYS; key++) {
          Reading reading = Reading.of(round, 1);
          reading.key = key;
          operator.route(new StreamRecord<>(reading));
        }
        // Only the last subtask's keys expire, and the others know nothing of it.
        operator.setClock(operator.parallelism() - 1, expiry.toMillis());
      }
    }
    return rounds;
  }

  /** The false-alarm rate is that of DesignChecks. */
  @ParameterizedTest
  @CsvSource({"2, 1", "2, 3", "2, 2"})
  void itsLivesAreIndependent(int before, int after) throws Exception {
    List<Set<Integer>> rounds = twoRounds(Duration.ofSeconds(1), before, after, true);
    List<Integer> expired =
        IntStream.range(0, KEYS)
            .filter(
                key ->
                    KeyGroupRangeAssignment.assignKeyToParallelOperator(
                            key, ParallelOperator.MAX_PARALLELISM, before)
                        == before - 1)
            .boxed()
            .toList();
    long agreements =
        expired.stream()
            .filter(key -> rounds.get(0).contains(key) == rounds.get(1).contains(key))
            .count();
    DesignChecks.assertFrequencies(new double[] {0.5}, new long[] {agreements}, expired.size());
  }

  @Test
  void whileNoKeyCanHaveExpiredARescaleChangesNoDraw() throws Exception {
    Duration day = Duration.ofDays(1);
    assertThat(twoRounds(day, 2, 3, false).get(1))
        .isNotEmpty()
        .isEqualTo(twoRounds(day, 2, 2, false).get(1));
  }
}
