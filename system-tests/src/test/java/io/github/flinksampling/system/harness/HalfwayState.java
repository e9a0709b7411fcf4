package io.github.flinksampling.system.harness;

import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.RunnableFuture;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.SnapshotResult;
import org.apache.flink.runtime.state.Snapshotable;
import org.apache.flink.runtime.state.StateObject;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.runtime.state.memory.MemCheckpointStreamFactory;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The state of a subject in the middle of the standard input, in which values can be replaced. */
final class HalfwayState implements AutoCloseable {
  private final Subject subject;
  private final Stages stages;
  private final List<OperatorSubtaskState> intact;
  private final List<StoredValue> values = new ArrayList<>();

  HalfwayState(Subject subject) throws Exception {
    this.subject = subject;
    stages = new Stages(subject, Storage.HEAP, List.of(), result -> {});
    stages.feed(Input.STANDARD, 0, Input.STANDARD.middle());
    intact = stages.snapshot();
    for (int stage = 0; stage < intact.size(); stage++) {
      values.addAll(StoredValue.allOf(stage, stages.operator(stage)));
    }
    List<OneInputTransformation<Object, Object>> steps = Stages.stepsOf(subject);
    for (int stage = 0; stage + 1 < steps.size(); stage++) {
      // Flink's serializer of strings allocates whatever length it reads, for keys as for records.
      if (!Types.STRING.equals(steps.get(stage + 1).getStateKeyType())) {
        TypeSerializer<Object> serializer =
            steps.get(stage).getOutputType().createSerializer(new SerializerConfigImpl());
        for (StreamRecord<Object> record : stages.inFlightAfter(stage)) {
          values.add(
              new StoredValue(stage, "in flight", serializer, record.getValue(), record::replace));
        }
      }
    }
  }

  List<StoredValue> values() {
    return values;
  }

  /** Restores with one value replaced, runs to the end of the input, and returns the results. */
  List<Object> continueWith(StoredValue stored, Object replacement) throws Exception {
    List<OperatorSubtaskState> snapshot = new ArrayList<>(intact);
    List<Object> results = new ArrayList<>();
    stored.place().accept(replacement);
    try {
      snapshot.set(stored.stage(), snapshotOfBackends(stored.stage()));
      try (Stages restored = new Stages(subject, Storage.HEAP, snapshot, results::add)) {
        for (int stage = 0; stage < snapshot.size(); stage++) {
          for (StreamRecord<Object> record : stages.inFlightAfter(stage)) {
            restored.pass(stage + 1, record);
          }
        }
        restored.feed(Input.STANDARD, Input.STANDARD.middle(), Input.STANDARD.count());
        restored.endInput();
      }
    } finally {
      stored.place().accept(stored.value());
    }
    return results;
  }

  @Override
  public void close() throws Exception {
    stages.close();
  }

  /** Goes around the operator, which would write its operator state anew. */
  private OperatorSubtaskState snapshotOfBackends(int stage) throws Exception {
    AbstractStreamOperator<?> operator = stages.operator(stage);
    OperatorSubtaskState.Builder state = intact.get(stage).toBuilder();
    OperatorStateHandle unkeyed = snapshotOf(operator.getOperatorStateBackend());
    if (unkeyed != null) {
      state.setManagedOperatorState(unkeyed);
    }
    if (operator.getKeyedStateBackend() instanceof HeapKeyedStateBackend<?> keyed) {
      Optional.ofNullable(snapshotOf(keyed)).ifPresent(state::setManagedKeyedState);
    }
    return state.build();
  }

  private static <H extends StateObject> H snapshotOf(Snapshotable<SnapshotResult<H>> backend)
      throws Exception {
    RunnableFuture<SnapshotResult<H>> snapshot =
        backend.snapshot(
            2,
            2,
            new MemCheckpointStreamFactory(Integer.MAX_VALUE),
            CheckpointOptions.forCheckpointWithDefaultLocation());
    snapshot.run();
    return snapshot.get().getJobManagerOwnedSnapshot();
  }
}
