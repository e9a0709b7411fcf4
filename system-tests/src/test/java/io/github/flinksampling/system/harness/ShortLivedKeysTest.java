package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.KeyErrors;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.Wirings;
import java.time.Duration;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that each have three records and never come back. */
@Tag("slow")
class ShortLivedKeysTest {
  private static final int RECORDS_PER_KEY = 3;

  /** The clock moves so that this many keys come in the time that one takes to expire. */
  private static final int LIVE_KEYS = 2_000;

  /** A key's own state, its held records and its two timers. */
  private static final int ENTRIES_PER_KEY = 4;

  private static final int LOOKS = 20;

  static List<Subject> expiring() {
    // The catalogue's budget would keep all three records, and so show no bias.
    Subject tightBudget =
        new Subject(
            "budget",
            Wirings.keyed(
                new BudgetSampler<>(1, Duration.ofSeconds(2), Catalogue.WEIGHT)
                        .withSeed(10)
                        .withExpiry(Catalogue.EXPIRY)
                    ::applyTo));
    return Catalogue.expiring().stream()
        .map(subject -> subject.name().equals("budget") ? tightBudget : subject)
        .toList();
  }

  /** False alarms: under 1 in a million for each operator, at five standard errors. */
  @ParameterizedTest
  @MethodSource("expiring")
  void aMillionLeaveBoundedStateAndAnUnbiasedTotal(Subject subject) throws Exception {
    int panes = subject.name().contains("window") ? 1 : 0;
    KeyErrors errors = run(subject, Storage.HEAP, 1_000_000, ENTRIES_PER_KEY + panes);

    assertThat(Math.abs(errors.bias())).isLessThan(5 * errors.standardError());
    assertThat(5 * errors.standardError()).as("the least bias that would show").isLessThan(0.015);
  }

  /** RocksDB has an entry for each held record. */
  @Test
  void rocksDbIsEmptiedToo() throws Exception {
    run(Catalogue.named("chao"), Storage.ROCKSDB, 20_000, ENTRIES_PER_KEY + RECORDS_PER_KEY);
  }

  private static KeyErrors run(Subject subject, Storage storage, int keys, int entriesPerKey)
      throws Exception {
    KeyErrors errors = new KeyErrors(keys);
    long millisPerKey = Catalogue.EXPIRY.toMillis() / LIVE_KEYS;
    int mostEntries = 0;
    try (Stages stages =
        new Stages(
            subject,
            storage,
            List.of(),
            result -> Results.recordsOf(result).forEach(errors::addSampled))) {
      for (int key = 0; key < keys; key++) {
        stages.setClock(key * millisPerKey);
        for (int record = 0; record < RECORDS_PER_KEY; record++) {
          Reading reading = Reading.of((long) key * RECORDS_PER_KEY + record, 1);
          reading.key = key;
          errors.addSeen(reading);
          stages.feed(reading);
        }
        stages.setWatermark((long) key * RECORDS_PER_KEY * Reading.SPACING_MILLIS);
        if ((key + 1) % (keys / LOOKS) == 0) {
          mostEntries = Math.max(mostEntries, stages.keyedEntries());
        }
      }
      // Input does not end: expiry alone must bring out all that is held.
      stages.setClock((keys + LIVE_KEYS) * millisPerKey);
      long bytesLeft =
          stages.snapshot().stream().mapToLong(OperatorSubtaskState::getStateSize).sum();

      System.out.printf(
          "MEASURED %s, %d keys: at most %d entries, %d bytes left, total off by %.3f%% (standard error %.3f%%)%n",
          subject, keys, mostEntries, bytesLeft, 100 * errors.bias(), 100 * errors.standardError());
      assertThat(mostEntries).isBetween(LIVE_KEYS, entriesPerKey * LIVE_KEYS);
      assertThat(stages.keyedEntries()).isZero();
      if (storage == Storage.HEAP) {
        assertThat(bytesLeft).isLessThan(10_000);
      }
    }
    return errors;
  }
}
