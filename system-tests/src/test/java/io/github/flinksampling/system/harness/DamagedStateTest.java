package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.sun.management.ThreadMXBean;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.LibraryClasses;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.testing.Patience;
import io.github.flinksampling.window.WindowSample;
import java.io.EOFException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.apache.flink.api.common.typeutils.CompositeTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.java.typeutils.runtime.PojoSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.util.IOUtils;
import org.apache.flink.util.function.ThrowingRunnable;

/** Real state of every operator, with its bytes truncated or altered. */
class DamagedStateTest {
  private static final long READ_ALLOCATION_LIMIT = 16 << 20;
  private static final long RUN_ALLOCATION_LIMIT = 256 << 20;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private static final List<HalfwayState> STATES = new ArrayList<>();
  private static final List<Target> TARGETS = new ArrayList<>();
  private static final Map<String, Integer> OUTCOMES = new TreeMap<>();

  /** The values in one named state of one operator. */
  record Target(String name, HalfwayState state, List<StoredValue> values) {
    @Override
    public String toString() {
      return name;
    }
  }

  @BeforeContainer
  static void runEveryOperatorHalfway() throws Exception {
    for (Subject subject : Catalogue.withOneInput()) {
      HalfwayState state = new HalfwayState(subject);
      STATES.add(state);
      state.values().stream()
          .filter(StoredValue::isOfTheLibrary)
          .collect(
              Collectors.groupingBy(
                  value -> subject + "/" + value.stage() + "/" + value.stateName(),
                  TreeMap::new,
                  Collectors.toList()))
          .forEach((name, values) -> TARGETS.add(new Target(name, state, values)));
    }
  }

  @AfterContainer
  static void report() throws Exception {
    IOUtils.closeAll(STATES);
    System.out.println("MEASURED damage to " + TARGETS.size() + " states: " + OUTCOMES);
  }

  @Provide
  Arbitrary<Target> targets() {
    return Arbitraries.of(TARGETS);
  }

  @Provide
  Arbitrary<Damage> damages() {
    return Damage.any();
  }

  @Tag("slow")
  @Property(
      seed = "1",
      tries = 30_000,
      shrinking = ShrinkingMode.OFF,
      edgeCases = EdgeCasesMode.NONE)
  void bytesAreReadOrRefused(@ForAll("targets") Target target, @ForAll("damages") Damage damage) {
    StoredValue stored = damage.pickFrom(target.values());
    assertValidOrRefused(
        "reading",
        READ_ALLOCATION_LIMIT,
        () -> {
          Object value = read(stored, damage);
          assertThat(damage.kind()).isNotEqualTo(Damage.Kind.TRUNCATED);
          stored
              .serializer()
              .serialize(stored.serializer().copy(value), new DataOutputSerializer(64));
        });
  }

  @Tag("slow")
  @Property(
      seed = "2",
      tries = 6_000,
      shrinking = ShrinkingMode.OFF,
      edgeCases = EdgeCasesMode.NONE)
  void theOperatorRunsToTheEndOrRefuses(
      @ForAll("targets") Target target, @ForAll("damages") Damage damage) {
    StoredValue stored = damage.pickFrom(target.values());
    assertValidOrRefused(
        "running",
        RUN_ALLOCATION_LIMIT,
        () -> {
          List<Object> results = target.state().continueWith(stored, read(stored, damage));
          assertThat(results).isNotEmpty();
          results.forEach(
              result ->
                  assertThat(Results.recordsOf(result))
                      .allMatch(record -> record.probability() > 0 && record.probability() <= 1));
        });
  }

  @Example
  void everySerializerOfTheLibraryIsAmongTheDamaged() {
    Set<Class<?>> damaged = new HashSet<>();
    TARGETS.forEach(
        target ->
            addWithNested(target.values().get(0).serializer().snapshotConfiguration(), damaged));

    assertThat(damaged).containsAll(LibraryClasses.concrete(TypeSerializer.class));
  }

  private static void addWithNested(TypeSerializerSnapshot<?> snapshot, Set<Class<?>> classes) {
    classes.add(snapshot.restoreSerializer().getClass());
    if (snapshot instanceof CompositeTypeSerializerSnapshot<?, ?> composite) {
      Stream.of(composite.getNestedSerializerSnapshots())
          .forEach(nested -> addWithNested(nested, classes));
    }
  }

  private static Object read(StoredValue stored, Damage damage) throws IOException {
    return stored
        .serializer()
        .deserialize(new DataInputDeserializer(damage.applyTo(stored.bytes())));
  }

  private static void assertValidOrRefused(
      String step, long allocationLimit, ThrowingRunnable<Exception> checks) {
    assertTimeoutPreemptively(
        Patience.LIMIT,
        () -> {
          long allocated = THREADS.getCurrentThreadAllocatedBytes();
          String outcome = "valid";
          try {
            checks.run();
          } catch (Exception e) {
            outcome = refusalIn(e).orElseThrow(() -> new AssertionError("Not a clear error", e));
          }
          assertThat(THREADS.getCurrentThreadAllocatedBytes() - allocated)
              .as("bytes allocated")
              .isLessThan(allocationLimit);
          OUTCOMES.merge(step + " " + outcome, 1, Integer::sum);
        });
  }

  private static Optional<String> refusalIn(Throwable error) {
    if (error instanceof CorruptStateException) {
      return Optional.of("corrupt");
    }
    if (error instanceof IOException
        && String.valueOf(error.getMessage()).contains("has format version")) {
      return Optional.of("unknown version");
    }
    if (error instanceof EOFException) {
      return Optional.of("cut short");
    }
    // The bytes of a record are for Flink's serializer of the user's type to judge. It may read
    // null.
    if (passedThrough(PojoSerializer.class, error)
        || String.valueOf(error.getMessage()).endsWith("Sampled.value()\" is null")
        || String.valueOf(error.getMessage()).endsWith("\"reading\" is null")) {
      return Optional.of("not a record");
    }
    // A valid sample may have a probability of 1e-300, which a job's own estimate then refuses.
    if (error instanceof InvalidValueException && passedThrough(WindowSample.class, error)) {
      return Optional.of("past the limit of an estimate");
    }
    return Optional.ofNullable(error.getCause()).flatMap(DamagedStateTest::refusalIn);
  }

  private static boolean passedThrough(Class<?> type, Throwable error) {
    return Stream.of(error.getStackTrace())
        .anyMatch(frame -> frame.getClassName().equals(type.getName()));
  }
}
