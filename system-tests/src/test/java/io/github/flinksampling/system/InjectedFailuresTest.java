package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.TestJob;
import io.github.flinksampling.system.rig.Unbroken;
import io.github.flinksampling.system.rig.Wirings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each operator's job fails at seeded random points: twice in the source's task, each time after a
 * checkpoint, and twice in the operator's own task while it emits a result.
 */
@Tag("slow")
class InjectedFailuresTest {
  private static final int FAILURES_OF_EACH_KIND = 2;
  private static final AtomicInteger JOBS = new AtomicInteger();
  private static final AtomicInteger RECOVERIES = new AtomicInteger();

  @TempDir Path scratch;

  record Setting(String backend, boolean unaligned, boolean objectReuse, String cacheSize) {
    /** A subtask has three keys. The last two caches hold one key, and some records of each. */
    static final List<Setting> ALL =
        Stream.concat(
                IntStream.range(0, 8).mapToObj(Setting::number),
                Stream.of(
                    new Setting("rocksdb", true, true, "400b"),
                    new Setting("rocksdb", false, false, "5kb")))
            .toList();

    static Setting number(int bits) {
      String backend = bits % 2 == 0 ? "hashmap" : "rocksdb";
      return new Setting(backend, (bits & 2) != 0, (bits & 4) != 0, "32mb");
    }
  }

  /** On Flink 1 the settings always take turns. {@code -Doperators=REGEX} picks some operators. */
  static List<Arguments> operatorsAndSettings() {
    boolean onFlink1 = EnvironmentInformation.getVersion().startsWith("1.");
    List<Subject> subjects =
        Catalogue.all().stream()
            .filter(subject -> subject.name().matches(System.getProperty("operators", ".*")))
            .toList();
    return onFlink1 ? Rotation.partOf(subjects, Setting.ALL) : Rotation.of(subjects, Setting.ALL);
  }

  @AfterAll
  static void report() {
    System.out.printf(
        "MEASURED Flink %s: %s recoveries from injected failures in %s jobs%n",
        EnvironmentInformation.getVersion(), RECOVERIES, JOBS);
  }

  @ParameterizedTest(name = "{0}, {1}")
  @MethodSource("operatorsAndSettings")
  @Execution(ExecutionMode.CONCURRENT)
  void outputIsThatOfTheUnbrokenRun(Subject subject, Setting setting) throws Exception {
    List<String> unbroken = Unbroken.outputOf(subject, scratch);
    Random random = new Random((subject + " " + setting).hashCode());
    TestJob job = failingInTheSource(subject, setting, random);
    random
        .ints(FAILURES_OF_EACH_KIND, 0, unbroken.size())
        .forEach(line -> job.script().failOn(unbroken.get(line)));

    AccessExecutionGraph recovered = job.runAndInspectAtThePause();

    Unbroken.assertSameOutput(job.output(), scratch);

    // Two tasks may fail in the same attempt, which counts once.
    int recoveries = Set.copyOf(job.script().failedAttempts()).size();
    CheckpointStatsSnapshot checkpoints = recovered.getCheckpointStatsSnapshot();
    assertThat(recoveries).as("recoveries").isGreaterThanOrEqualTo(FAILURES_OF_EACH_KIND);
    assertThat(checkpoints.getCounts().getNumberOfRestoredCheckpoints())
        .as("restored checkpoints")
        .isGreaterThanOrEqualTo(FAILURES_OF_EACH_KIND);
    assertThat(checkpoints.getSummaryStats().getPersistedDataStats().getSum() > 0)
        .as("checkpoints hold records in flight")
        .isEqualTo(setting.unaligned());
    assertThat(recovered.getStateBackendName().orElseThrow())
        .containsIgnoringCase(setting.backend());
    JOBS.incrementAndGet();
    RECOVERIES.addAndGet(recoveries);
  }

  @Test
  void aSamplerThatDoesNotCheckpointItsStateIsCaught() throws Exception {
    Subject forgetful =
        new Subject(
            "forgetful",
            Wirings.keyed(
                keyed ->
                    keyed.process(new ForgetfulSampler(), SamplingTypes.sampled(Reading.type()))));
    Map<String, List<String>> unbroken = new TestJob(scratch, List.of(forgetful)).run();

    assertThat(new TestJob(scratch, List.of(forgetful)).run()).isEqualTo(unbroken);
    TestJob failing = failingInTheSource(forgetful, Setting.number(0), new Random(1));
    failing.runAndInspectAtThePause();
    assertThat(failing.output()).isNotEqualTo(unbroken);
  }

  private TestJob failingInTheSource(Subject subject, Setting setting, Random random)
      throws IOException {
    TestJob job =
        new TestJob(scratch, List.of(subject))
            .recovering(Duration.ofMillis(50), 2 * FAILURES_OF_EACH_KIND)
            .backend(setting.backend())
            .set("sampling.cache-size", setting.cacheSize())
            .set("execution.checkpointing.incremental", random.nextBoolean())
            .set("execution.checkpointing.unaligned.enabled", setting.unaligned())
            // Without timed flushes, an unaligned barrier always has records to overtake.
            .set("execution.buffer-timeout.enabled", !setting.unaligned())
            .set("pipeline.object-reuse", setting.objectReuse());
    int[] points =
        random
            .ints(1, Input.STANDARD.count())
            .distinct()
            .limit(2 * FAILURES_OF_EACH_KIND)
            .sorted()
            .toArray();
    for (int i = 0; i < points.length; i += 2) {
      job.script().checkpointAt(points[i]);
      job.script().failAt(points[i + 1]);
    }
    // The source gets here only once it has recovered from all its failures.
    job.script().pauseAt(points[points.length - 1] + 1);
    return job;
  }

  /** Seeded IDS, but in a field rather than in Flink's state. */
  private static final class ForgetfulSampler
      extends KeyedProcessFunction<Integer, Reading, Sampled<Reading>> {
    private static final long serialVersionUID = 1L;
    private final Map<Integer, Ids> samplers = new HashMap<>();

    @Override
    public void processElement(Reading reading, Context context, Collector<Sampled<Reading>> out) {
      if (samplers.computeIfAbsent(reading.key, key -> new Ids(key)).offer(reading.size)) {
        out.collect(Sampled.of(reading, reading.size));
      }
    }
  }
}
