package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.checkpoint.CheckpointType;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.RoundRobinOperatorStateRepartitioner;
import org.apache.flink.runtime.state.CheckpointStorageLocationReference;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.OperatorStreamStateHandle;
import org.apache.flink.runtime.state.memory.ByteStreamStateHandle;
import org.apache.flink.runtime.state.memory.MemCheckpointStreamFactory;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFinalizer;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the watermark crosses a restore at another parallelism, without union state. */
class StoredWatermarkTest {
  private static final int KEY_GROUPS = 1_024;
  private static final Subject WINDOWS = new Subject("windows", Census.all().get(0).wiring());

  static List<Subject> catalogue() {
    return Catalogue.withOneInput();
  }

  /** Flink declines to checkpoint it once a subtask has finished. */
  @ParameterizedTest
  @MethodSource("catalogue")
  void noOperatorHasUnionState(Subject subject) throws Exception {
    try (Stages stages = new Stages(subject, Storage.HEAP, List.of(), result -> {})) {
      stages.feed(Input.STANDARD, 0, 50);
      assertThat(stages.snapshot())
          .flatMap(OperatorSubtaskState::getManagedOperatorState)
          .flatMap(handle -> handle.getStateNameToPartitionOffsets().values())
          .noneMatch(state -> state.getDistributionMode() == OperatorStateHandle.Mode.UNION);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pivotal", "window-pivotal", "spatial"})
  void whatIsSentToTheTasksGrowsInProportionToTheParallelism(String name) throws Exception {
    List<OperatorStateHandle> one;
    try (var harness = open(Catalogue.named(name), 1, 0, null)) {
      harness.processWatermark(1_000);
      one = harness.snapshot(1, 1).getManagedOperatorState().asList();
    }

    assertThat(bytesSent(one.get(0), 1_000))
        .isCloseTo(10 * bytesSent(one.get(0), 100), withinPercentage(20));
    assertThat(bytesSent(one.get(0), 1_000)).isLessThan(10_000_000);
  }

  /** In a restore with one more subtask. */
  private static long bytesSent(OperatorStateHandle handle, int parallelism) {
    byte[] bytes = handle.asBytesIfInMemory().orElseThrow();
    List<List<OperatorStateHandle>> before =
        IntStream.range(0, parallelism)
            .mapToObj(
                subtask ->
                    List.<OperatorStateHandle>of(
                        new OperatorStreamStateHandle(
                            handle.getStateNameToPartitionOffsets(),
                            new ByteStreamStateHandle("subtask " + subtask, bytes))))
            .toList();
    return RoundRobinOperatorStateRepartitioner.INSTANCE
        .repartitionState(before, parallelism, parallelism + 1)
        .stream()
        .flatMap(List::stream)
        .mapToLong(OperatorStateHandle::getStateSize)
        .sum();
  }

  @ParameterizedTest
  @CsvSource({"1,40", "2,3", "5,7", "7,5", "9,2", "12,12", "24,23"})
  void afterAnAlignedCheckpointEveryLateRecordStaysLate(int before, int after) throws Exception {
    assertThat(lateKeys(before, after, true, subtask -> 1_000)).hasSize(KEY_GROUPS);
  }

  /** Records in flight may be on time for a subtask that was behind the others. */
  @ParameterizedTest
  @CsvSource({"2,1", "2,3", "2,40", "5,7", "7,5", "9,2", "12,12", "24,23"})
  void afterAnUnalignedOneNoTimelyRecordIsLate(int before, int after) throws Exception {
    List<Integer> late = lateKeys(before, after, false, subtask -> subtask % 3 == 1 ? 0 : 1_000);

    assertThat(late).noneMatch(key -> subtaskOf(key, before) % 3 == 1);
  }

  @ParameterizedTest
  @CsvSource({"1,40", "2,1", "4,8", "8,4", "12,12"})
  void andLateOnesStayLateWhereSubtasksGetTheirForerunnersEntries(int before, int after)
      throws Exception {
    assertThat(lateKeys(before, after, false, subtask -> 1_000)).hasSize(KEY_GROUPS);
  }

  /** Of as many keys as there are key groups, those whose record at 500 ms is late. */
  private static List<Integer> lateKeys(
      int before, int after, boolean aligned, IntToLongFunction watermarks) throws Exception {
    CheckpointOptions options =
        aligned
            ? CheckpointOptions.forCheckpointWithDefaultLocation()
            : CheckpointOptions.unaligned(
                CheckpointType.CHECKPOINT, CheckpointStorageLocationReference.getDefault());
    OperatorSubtaskState[] states = new OperatorSubtaskState[before];
    for (int subtask = 0; subtask < before; subtask++) {
      try (var harness = open(WINDOWS, before, subtask, null)) {
        harness.processWatermark(watermarks.applyAsLong(subtask));
        states[subtask] =
            OperatorSnapshotFinalizer.create(
                    harness
                        .getOperator()
                        .snapshotState(1, 1, options, new MemCheckpointStreamFactory(1 << 20)))
                .getJobManagerOwnedState();
      }
    }
    OperatorSubtaskState all = AbstractStreamOperatorTestHarness.repackageState(states);
    List<Integer> late = new ArrayList<>();
    for (int subtask = 0; subtask < after; subtask++) {
      OperatorSubtaskState dealt =
          AbstractStreamOperatorTestHarness.repartitionOperatorState(
              all, KEY_GROUPS, before, after, subtask);
      try (var harness = open(WINDOWS, after, subtask, dealt)) {
        for (int key = 0; key < KEY_GROUPS; key++) {
          if (subtaskOf(key, after) == subtask) {
            Reading reading = Reading.of(key, 1);
            reading.key = key;
            harness.processElement(reading, 500);
          }
        }
        Optional.ofNullable(harness.getSideOutput(Census.LATE))
            .ifPresent(records -> records.forEach(record -> late.add(record.getValue().key)));
      }
    }
    return late;
  }

  private static int subtaskOf(int key, int parallelism) {
    return KeyGroupRangeAssignment.assignKeyToParallelOperator(key, KEY_GROUPS, parallelism);
  }

  private static OneInputStreamOperatorTestHarness<Object, Object> open(
      Subject subject, int parallelism, int subtask, OperatorSubtaskState state) throws Exception {
    OneInputTransformation<Object, Object> step = Stages.stepsOf(subject).get(0);
    var harness = Stages.harnessOf(step, KEY_GROUPS, parallelism, subtask);
    harness.setup(step.getOutputType().createSerializer(new SerializerConfigImpl()));
    if (state != null) {
      harness.initializeState(state);
    }
    harness.open();
    return harness;
  }
}
