package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Subject;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** On RocksDB, with timers, expiry and restores, the cache changes no result and no entry count. */
@Tag("slow")
class CachedStateTest {
  private static final Input INPUT = new Input(3_000, 60);
  private static final int LIVES = 3;

  /** A key has a record in every 60 on average, and expires if it has none in 100. */
  private static final int RECORDS_TO_EXPIRE = 100;

  /** The smaller cache has room for about half of the keys, and for far fewer with held records. */
  static List<Arguments> operatorsAndSizes() {
    return Rotation.of(
        Catalogue.all().stream()
            .filter(subject -> subject.repeatable() == Subject.Repeatable.ALWAYS)
            .toList(),
        List.of("7kb", "32mb"));
  }

  @ParameterizedTest
  @MethodSource("operatorsAndSizes")
  void outputIsThatWithoutIt(Subject subject, String cacheSize) throws Exception {
    List<String> uncached = run(subject, "0");

    assertThat(uncached).hasSizeGreaterThan(10 * LIVES);
    assertThat(run(subject, cacheSize)).isEqualTo(uncached);
  }

  private static List<String> run(Subject subject, String cacheSize) throws Exception {
    List<String> lines = new ArrayList<>();
    List<OperatorSubtaskState> snapshot = List.of();
    int part = INPUT.count() / LIVES;
    for (int life = 0; life < LIVES; life++) {
      try (Stages stages =
          new Stages(
              subject,
              Storage.rocksDb(cacheSize),
              snapshot,
              result -> lines.add(Results.lineOf(result)))) {
        for (int id = life * part; id < (life + 1) * part; id++) {
          stages.setClock(id * (Catalogue.EXPIRY.toMillis() / RECORDS_TO_EXPIRE));
          stages.feed(INPUT, id, id + 1);
          if (id % (part / 2) == part / 2 - 1) {
            snapshot = stages.snapshot();
            lines.add(stages.keyedEntries() + " entries");
          }
        }
        if (life == LIVES - 1) {
          stages.endInput();
        }
      }
    }
    return lines;
  }
}
