package io.github.flinksampling.system.harness;

import io.github.flinksampling.system.rig.Reading;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.IOUtils;
import org.apache.flink.util.OutputTag;

/** The subtasks of one operator, each in a harness. It can be restored at another parallelism. */
final class ParallelOperator implements AutoCloseable {
  static final int MAX_PARALLELISM = 12;

  /** Takes what a subtask emits. */
  interface Next {
    void accept(int subtask, Object element) throws Exception;
  }

  private final Supplier<OneInputTransformation<Object, Object>> steps;
  private final Storage storage;
  private final Next next;
  private final List<OneInputStreamOperatorTestHarness<Object, Object>> subtasks =
      new ArrayList<>();
  private final Set<Integer> ended = new HashSet<>();
  private final Map<OutputTag<Reading>, List<Reading>> sideOutputs = new HashMap<>();
  private KeySelector<Object, ?> key;

  ParallelOperator(
      Supplier<OneInputTransformation<Object, Object>> steps,
      Storage storage,
      int parallelism,
      List<OutputTag<Reading>> tags,
      Next next)
      throws Exception {
    this.steps = steps;
    this.storage = storage;
    this.next = next;
    tags.forEach(tag -> sideOutputs.put(tag, new ArrayList<>()));
    start(parallelism, null, 0);
  }

  int parallelism() {
    return subtasks.size();
  }

  List<Reading> sideOutput(OutputTag<Reading> tag) {
    return sideOutputs.get(tag);
  }

  /** To the subtask of the record's key. */
  void route(StreamRecord<Object> record) throws Exception {
    send(
        KeyGroupRangeAssignment.assignKeyToParallelOperator(
            key.getKey(record.getValue()), MAX_PARALLELISM, parallelism()),
        record);
  }

  void broadcast(Object element) throws Exception {
    for (int subtask = 0; subtask < parallelism(); subtask++) {
      send(subtask, element);
    }
  }

  @SuppressWarnings("unchecked")
  void send(int subtask, Object element) throws Exception {
    var harness = subtasks.get(subtask);
    if (element instanceof Watermark watermark) {
      harness.processWatermark(watermark);
    } else if (element instanceof WatermarkStatus status) {
      harness.processWatermarkStatus(status);
    } else {
      harness.processElement((StreamRecord<Object>) element);
    }
    drain(subtask);
  }

  void setClock(int subtask, long time) throws Exception {
    subtasks.get(subtask).setProcessingTime(time);
    drain(subtask);
  }

  void end(int subtask) throws Exception {
    if (ended.add(subtask)) {
      subtasks.get(subtask).endInput();
      subtasks.get(subtask).getOperator().finish();
      drain(subtask);
    }
  }

  /** As before a checkpoint's barrier. */
  void flush() throws Exception {
    for (int subtask = 0; subtask < parallelism(); subtask++) {
      subtasks.get(subtask).prepareSnapshotPreBarrier(1);
      drain(subtask);
    }
  }

  void restore(int parallelism) throws Exception {
    OperatorSubtaskState[] states = new OperatorSubtaskState[parallelism()];
    for (int subtask = 0; subtask < states.length; subtask++) {
      states[subtask] = subtasks.get(subtask).snapshot(1, 1);
    }
    close();

    start(parallelism, states, states.length);
  }

  private void start(int parallelism, OperatorSubtaskState[] states, int before) throws Exception {
    for (int subtask = 0; subtask < parallelism; subtask++) {
      OneInputTransformation<Object, Object> step = steps.get();
      key = step.getStateKeySelector();
      OneInputStreamOperatorTestHarness<Object, Object> harness =
          Stages.harnessOf(step, MAX_PARALLELISM, parallelism, subtask);
      storage.setUp(harness);
      harness.setup(step.getOutputType().createSerializer(new SerializerConfigImpl()));
      if (states != null) {
        harness.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                AbstractStreamOperatorTestHarness.repackageState(states),
                MAX_PARALLELISM,
                before,
                parallelism,
                subtask));
      }
      harness.open();
      subtasks.add(harness);
    }
  }

  private void drain(int subtask) throws Exception {
    var harness = subtasks.get(subtask);
    for (Object element; (element = harness.getOutput().poll()) != null; ) {
      next.accept(subtask, element);
    }
    sideOutputs.forEach(
        (tag, records) -> {
          var queue = harness.getSideOutput(tag);
          while (queue != null && !queue.isEmpty()) {
            records.add(queue.poll().getValue());
          }
        });
  }

  @Override
  public void close() throws Exception {
    IOUtils.closeAll(subtasks);
    subtasks.clear();
    ended.clear();
  }
}
