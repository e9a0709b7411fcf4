package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Results;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/** Drives every operator through random scripts, and holds its output against a simple model. */
class UntidyJobsTest {
  private static final AtomicInteger SCRIPTS = new AtomicInteger();

  @Provide
  Arbitrary<Long> seeds() {
    return Arbitraries.randomValue(Random::nextLong);
  }

  @Property(seed = "1", tries = 2, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void everyOperatorFollowsTheModel(@ForAll("seeds") long seed) throws Exception {
    followsTheModel(seed, Storage.HEAP);
  }

  @net.jqwik.api.Tag("slow")
  @Property(seed = "3", tries = 2, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void alsoOnRocksDbWithASmallCache(@ForAll("seeds") long seed) throws Exception {
    followsTheModel(seed, Storage.rocksDb("6kb"));
  }

  private static void followsTheModel(long seed, Storage storage) throws Exception {
    Map<String, String> failures = new TreeMap<>();
    for (Census census : Census.all()) {
      Random random = new Random(seed + census.name().hashCode());
      try (Topology job = new Topology(census, storage, 1 + random.nextInt(3))) {
        new RandomScript(job, census, random).run();
        new Model(census, job).check();
      } catch (AssertionError | RuntimeException | LinkageError e) {
        failures.put(census.name(), e.toString());
      }
    }
    assertThat(failures).isEmpty();
  }

  @net.jqwik.api.Tag("slow")
  @Property(seed = "2", tries = 100, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void alsoInManyMoreScripts(@ForAll("seeds") long seed) throws Exception {
    if (Rotation.includes(SCRIPTS.getAndIncrement(), 5)) {
      everyOperatorFollowsTheModel(seed);
    }
  }

  /** More records than go singly after idleness, from a subtask that stays behind for good. */
  @Example
  void windowsWaitForTheReservoirsOfASubtaskThatHasBeenIdle() throws Exception {
    Census census =
        Census.all().stream()
            .filter(c -> c.kind() == Census.Kind.EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT)
            .findAny()
            .orElseThrow();
    try (Topology job = new Topology(census, Storage.HEAP, 2)) {
      job.signal(1, WatermarkStatus.IDLE);
      job.signal(0, new Watermark(40));
      job.signal(1, WatermarkStatus.ACTIVE);
      long id = 0;
      for (long start = 0; start < 500; start += Census.WINDOW) {
        for (int record = 0; record < 4_000; record++) {
          Reading reading = Reading.of(id++, 5);
          reading.time = start + 50;
          reading.size = 1;
          job.record(1, reading);
        }
        job.signal(1, new Watermark(start + 30));
        job.signal(0, new Watermark(start + 140));
      }
      assertThat(job.received)
          .as("all windows but the last, which is still awaited")
          .hasSize(4 * 5);
      job.end();
      new Model(census, job).check();
      assertThat(job.received.stream().mapToInt(r -> Results.recordsOf(r.value()).size()).sum())
          .isEqualTo(20_000);
    }
  }
}
