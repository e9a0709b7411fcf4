package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.system.Changes.Change;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.KeyErrors;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.TestJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A restore under other settings either stays unbiased or is refused with the reason. */
class ChangedSettingsTest {
  /** Few records to a key, so that most are close to the savepoint. */
  private static final Input MANY_KEYS = new Input(80_000, 16_000);

  private static final String CHANGES = "io.github.flinksampling.system.Changes#";

  @TempDir Path scratch;

  /** In a rotation, each Flink takes half. */
  static Stream<Change> unbiased() {
    int flink = EnvironmentInformation.getVersion().charAt(0);
    List<Change> all = Changes.unbiased();
    return all.stream().filter(change -> Rotation.includes(flink + all.indexOf(change), 2));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("unbiased")
  void staysUnbiased(Change change) throws Exception {
    assertUnbiased(sampleAcross(change.before(), 2, job(change.after())));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource(CHANGES + "ofParallelism")
  void staysUnbiasedWithMoreOrFewerSubtasks(Change change) throws Exception {
    assertUnbiased(sampleAcross(change.before(), 1, job(change.after())));
    assertUnbiased(sampleAcross(change.before(), 3, job(change.after())));
  }

  @Tag("slow")
  @Test
  void theCheckCatchesHeldRecordsThatAreLost() throws Exception {
    Subject.Wiring pivotal = Changes.pivotal(reading -> 0.25, 1);
    TestJob forgetting =
        new TestJob(scratch, List.of(new Subject("sampler", pivotal).withoutItsState()))
            .set("execution.state-recovery.ignore-unclaimed-state", true);
    List<Sampled<Integer>> sample = sampleAcross(pivotal, 2, forgetting);

    assertThatThrownBy(() -> assertUnbiased(sample))
        .hasMessageContaining("bias before the savepoint");
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource(CHANGES + "refused")
  void isRefusedWithTheReason(Change change) throws Exception {
    Path savepoint = job(change.before()).stopInTheMiddle();

    for (String backend : List.of("hashmap", "rocksdb")) {
      TestJob changed = job(change.after()).backend(backend).from(savepoint);
      assertThatThrownBy(changed::run)
          .rootCause()
          .hasMessageMatching(
              "Cannot restore the state of '(.+)' into '(?!\\1').+': the probabilities would be wrong.*");
    }
  }

  @Test
  void theManualsTableHasTheRowsThatAreTested() throws IOException {
    Map<String, String> tested = new TreeMap<>();
    Changes.refused().forEach(change -> tested.put(change.row(), "Refused"));
    Changes.unbiased().forEach(change -> tested.put(change.row(), "Unbiased"));
    Changes.ofParallelism().forEach(change -> tested.put(change.row(), "Unbiased"));

    Map<String, String> documented =
        Pattern.compile("^\\| ([^|]+) \\| (Refused|Unbiased) \\|", Pattern.MULTILINE)
            .matcher(
                Files.readString(
                    Path.of(System.getProperty("project.root"), "docs/reference/restores.md")))
            .results()
            .collect(Collectors.toMap(row -> row.group(1), row -> row.group(2)));

    assertThat(documented).isEqualTo(tested);
  }

  private TestJob job(Subject.Wiring wiring) throws IOException {

    return new TestJob(scratch, List.of(new Subject("sampler", wiring)));
  }

  private List<Sampled<Integer>> sampleAcross(
      Subject.Wiring before, int parallelismBefore, TestJob after) throws Exception {
    Path savepoint =
        job(before).over(MANY_KEYS).set("parallelism.default", parallelismBefore).stopInTheMiddle();
    return after.over(MANY_KEYS).from(savepoint).run().get("sampler").stream()
        .flatMap(line -> Results.idsIn(line).stream())
        .toList();
  }

  /** False alarms: about 1 in a million for each call, at five standard errors. */
  private static void assertUnbiased(List<Sampled<Integer>> sample) {
    assertThat(sample.stream().map(Sampled::value).distinct().count()).isEqualTo(sample.size());
    assertUnbiased("before the savepoint", sample, id -> id < MANY_KEYS.middle());
    assertUnbiased("after the savepoint", sample, id -> id >= MANY_KEYS.middle());
  }

  private static void assertUnbiased(
      String part, List<Sampled<Integer>> sample, IntPredicate inPart) {
    KeyErrors errors = new KeyErrors(MANY_KEYS.keys());
    IntStream.range(0, MANY_KEYS.count())
        .filter(inPart)
        .mapToObj(MANY_KEYS::get)
        .forEach(errors::addSeen);
    sample.stream()
        .filter(id -> inPart.test(id.value()))
        .forEach(id -> errors.addSampled(Sampled.of(MANY_KEYS.get(id.value()), id.probability())));

    assertThat(Math.abs(errors.bias())).as("bias " + part).isLessThan(5 * errors.standardError());
    assertThat(5 * errors.standardError()).as("the least that would show").isLessThan(0.06);
  }
}
