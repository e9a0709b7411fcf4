package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.EarlierBudgets;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Policies;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Savepoints;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.TestJob;
import io.github.flinksampling.system.rig.Unbroken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Savepoints that earlier builds took, on Flink 1.20 among others, go on as if never stopped. */
class RecordedSavepointsTest {
  @TempDir Path scratch;

  /** Flink reads the savepoints of its own and of earlier versions, not of later ones. */
  static Stream<Path> readable() throws IOException {
    boolean onFlink1 = EnvironmentInformation.getVersion().startsWith("1.");
    return Savepoints.generations().stream()
        .filter(generation -> !onFlink1 || isFromFlink1(generation));
  }

  @ParameterizedTest
  @MethodSource("readable")
  void continuesOnTheHeap(Path generation) throws Exception {
    TestJob job =
        new TestJob(scratch, Savepoints.subjectsOf(generation))
            .from(Savepoints.unpack(generation, scratch));

    assertContinues(generation, job.run());
  }

  /** What is tried with a savepoint besides. */
  private interface Check {
    void on(RecordedSavepointsTest test, Path generation) throws Exception;
  }

  static List<Arguments> savepointsAndChecks() throws IOException {
    return Rotation.of(
        readable().toList(),
        List.<Named<Check>>of(
            Named.of("RocksDB", RecordedSavepointsTest::continuesOnRocksDb),
            Named.of(
                "rescaled", RecordedSavepointsTest::keyedOperatorsContinueAtAnotherParallelism),
            Named.of(
                "no state", RecordedSavepointsTest::everyOperatorHasStateThatItsOutputDependsOn)));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("savepointsAndChecks")
  void passes(Path generation, Check check) throws Exception {
    check.on(this, generation);
  }

  private void continuesOnRocksDb(Path generation) throws Exception {
    TestJob job =
        new TestJob(scratch, Savepoints.subjectsOf(generation))
            .from(Savepoints.unpack(generation, scratch));

    assertContinues(generation, job.backend("rocksdb").run());
  }

  private void keyedOperatorsContinueAtAnotherParallelism(Path generation) throws Exception {
    List<Subject> keyed =
        Savepoints.subjectsOf(generation).stream()
            .filter(subject -> subject.repeatable() != Subject.Repeatable.AT_ONE_PARALLELISM)
            .toList();
    TestJob job =
        new TestJob(scratch, keyed)
            .from(Savepoints.unpack(generation, scratch))
            .set("parallelism.default", 3);

    assertContinues(
        generation, job.set("execution.state-recovery.ignore-unclaimed-state", true).run());
  }

  private void assertContinues(Path generation, Map<String, List<String>> output) throws Exception {
    Map<String, List<String>> same = Savepoints.corrected(output);
    if (EarlierBudgets.areIn(generation)) {
      EarlierBudgets.checkAndRemove(same);
    }
    Unbroken.assertSameOutput(same, scratch);
  }

  private void everyOperatorHasStateThatItsOutputDependsOn(Path generation) throws Exception {
    List<Subject> subjects = Savepoints.subjectsOf(generation);

    Map<String, List<String>> output =
        new TestJob(scratch, subjects.stream().map(Subject::withoutItsState).toList())
            .from(Savepoints.unpack(generation, scratch))
            .set("execution.state-recovery.ignore-unclaimed-state", true)
            .run();

    for (Subject subject : subjects) {
      assertThat(output.get(subject.name()))
          .as(subject.name())
          .isNotEqualTo(Unbroken.outputOf(subject, scratch));
    }
  }

  /** Flink would carry it on for ever, and refuse savepoints once part of a source has finished. */
  @Tag("slow")
  @Test
  void theUnionStateOfTheFirstReleaseIsLeftBehind() throws Exception {
    Path generation = readable().findFirst().orElseThrow();
    Path old = Savepoints.unpack(generation, scratch);
    Path next = new TestJob(scratch, Savepoints.subjectsOf(generation)).from(old).stopInTheMiddle();
    assertThat(Savepoints.contentOf(old)).contains("lives");
    assertThat(Savepoints.contentOf(next)).doesNotContain("lives").contains("generations");
  }

  @Tag("slow")
  @Test
  void andSoIsThatOfTheSecond() throws Exception {
    Path generation =
        readable().filter(path -> path.toString().contains("0.2.0")).findFirst().get();
    Path old = Savepoints.unpack(generation, scratch);
    Path next = new TestJob(scratch, Savepoints.subjectsOf(generation)).from(old).stopInTheMiddle();

    assertThat(Savepoints.contentOf(old)).contains("watermarks");
    assertThat(Savepoints.contentOf(next)).doesNotContain("watermarks").contains("watermark");
  }

  /** Its source sent the update before the savepoint, and only records past the usual show it. */
  @Test
  void anUpdateOfRulesIsStillInForceAtAnotherParallelism() throws Exception {
    List<Path> generations =
        readable().filter(path -> path.toString().contains("-rules-")).toList();
    assertThat(generations).isNotEmpty();
    for (Path generation : generations) {
      int usual = Input.STANDARD.count();
      List<String> lines =
          new TestJob(scratch, List.of(Catalogue.named(Policies.UPDATED)))
              .from(Savepoints.unpack(generation, scratch))
              .over(new Input(usual + 100, Input.STANDARD.keys()))
              .set("parallelism.default", 3)
              .set("execution.state-recovery.ignore-unclaimed-state", true)
              .run()
              .get(Policies.UPDATED);

      assertThat(lines.stream().flatMap(line -> Results.idsIn(line).stream()))
          .filteredOn(kept -> kept.value() >= usual)
          .hasSize(100)
          .allMatch(kept -> kept.probability() == 1);
    }
  }

  @Test
  void everyOperatorHasASavepointFromFlink1() throws IOException {
    List<String> recorded = new ArrayList<>();
    for (Path generation : Savepoints.generations()) {
      if (isFromFlink1(generation)) {
        Savepoints.subjectsOf(generation).forEach(subject -> recorded.add(subject.name()));
      }
    }

    assertThat(recorded).containsAll(Catalogue.all().stream().map(Subject::name).toList());
  }

  @ParameterizedTest
  @MethodSource("readable")
  void holdsNoPathAndNothingOfKryo(Path generation) throws IOException {
    assertThat(Savepoints.contentOf(Savepoints.unpack(generation, scratch)))
        .doesNotContain("file:", "/tmp/", "KryoSerializerSnapshot", "JavaSerializerSnapshot");
  }

  private static boolean isFromFlink1(Path generation) {
    return generation.getFileName().toString().contains("-flink-1.");
  }
}
