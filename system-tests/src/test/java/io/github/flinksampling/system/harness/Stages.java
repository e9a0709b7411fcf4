package io.github.flinksampling.system.harness;

import io.github.flinksampling.system.rig.Input;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.TestableKeyedStateBackend;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.IOUtils;

/**
 * A subject's operators, each in one of Flink's test harnesses, at parallelism 1. Unlike a job,
 * this lets a test set the clock and look into the state.
 */
final class Stages implements AutoCloseable {
  private final List<OneInputStreamOperatorTestHarness<Object, Object>> stages = new ArrayList<>();
  private final Consumer<Object> results;

  /** Restores from a {@link #snapshot} unless that is empty. */
  Stages(
      Subject subject,
      Storage storage,
      List<OperatorSubtaskState> snapshot,
      Consumer<Object> results)
      throws Exception {
    this.results = results;
    try {
      for (OneInputTransformation<Object, Object> step : stepsOf(subject)) {
        OneInputStreamOperatorTestHarness<Object, Object> stage = harnessOf(step, 1, 1, 0);
        stages.add(stage);
        storage.setUp(stage);
        stage.setup(step.getOutputType().createSerializer(new SerializerConfigImpl()));
        if (!snapshot.isEmpty()) {
          stage.initializeState(snapshot.get(stages.size() - 1));
        }
        stage.open();
      }
    } catch (Exception e) {
      stages.forEach(stage -> IOUtils.closeQuietly(stage::close));
      throw e;
    }
  }

  /** The subject's operators, from first to last. */
  static List<OneInputTransformation<Object, Object>> stepsOf(Subject subject) {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    env.setParallelism(1);
    DataStream<Reading> readings = env.fromData(List.of(new Reading()), Reading.type());
    return stepsBetween(readings, subject.wiring().addTo(readings, subject.name()));
  }

  /** The operators that lead from one stream to another. */
  @SuppressWarnings("unchecked")
  static List<OneInputTransformation<Object, Object>> stepsBetween(
      DataStream<?> input, DataStream<?> output) {
    Transformation<?> step = output.getTransformation();
    // Tells the operators their types.
    input.getExecutionEnvironment().getStreamGraph();
    List<OneInputTransformation<Object, Object>> steps = new ArrayList<>();
    for (; step != input.getTransformation(); step = step.getInputs().get(0)) {
      if (!(step instanceof PartitionTransformation)) {
        steps.add(0, (OneInputTransformation<Object, Object>) step);
      }
    }
    return steps;
  }

  /** Feeds the records from {@code from} up to {@code to}, with watermarks. */
  void feed(Input input, int from, int to) throws Exception {
    for (int id = from; id < to; id++) {
      Reading reading = input.get(id);
      feed(reading);
      setWatermark(reading.watermark());
    }
  }

  void feed(Reading reading) throws Exception {
    pass(0, new StreamRecord<>(reading, reading.time));
  }

  void setWatermark(long time) throws Exception {
    pass(0, new Watermark(time));
  }

  void setClock(long time) throws Exception {
    for (int stage = 0; stage < stages.size(); stage++) {
      stages.get(stage).setProcessingTime(time);
      passOutputOf(stage);
    }
  }

  void endInput() throws Exception {
    setWatermark(Long.MAX_VALUE);
    for (int stage = 0; stage < stages.size(); stage++) {
      stages.get(stage).endInput();
      passOutputOf(stage);
    }
  }

  /** As in an unaligned checkpoint, what is emitted just before the barrier stays in flight. */
  List<OperatorSubtaskState> snapshot() throws Exception {
    List<OperatorSubtaskState> snapshot = new ArrayList<>();
    for (int stage = 0; stage < stages.size(); stage++) {
      stages.get(stage).prepareSnapshotPreBarrier(1);
      snapshot.add(stages.get(stage).snapshot(1, 1));
    }
    return snapshot;
  }

  /** What a stage emitted at the {@link #snapshot}. */
  @SuppressWarnings("unchecked")
  List<StreamRecord<Object>> inFlightAfter(int stage) {
    return stages.get(stage).getOutput().stream()
        .map(element -> (StreamRecord<Object>) element)
        .toList();
  }

  AbstractStreamOperator<?> operator(int stage) {
    return (AbstractStreamOperator<?>) stages.get(stage).getOperator();
  }

  /** The number of keyed state entries and timers. */
  int keyedEntries() {
    int entries = 0;
    for (OneInputStreamOperatorTestHarness<Object, Object> stage : stages) {
      if (stage instanceof KeyedOneInputStreamOperatorTestHarness<?, ?, ?> keyed) {
        entries +=
            ((TestableKeyedStateBackend<?>) keyed.getOperator().getKeyedStateBackend())
                    .numKeyValueStateEntries()
                + keyed.numEventTimeTimers()
                + keyed.numProcessingTimeTimers();
      }
    }
    return entries;
  }

  @Override
  public void close() throws Exception {
    IOUtils.closeAll(stages);
  }

  @SuppressWarnings("unchecked")
  void pass(int stage, Object element) throws Exception {
    if (stage == stages.size()) {
      if (element instanceof StreamRecord<?> result) {
        results.accept(result.getValue());
      }
      return;
    }
    if (element instanceof Watermark watermark) {
      stages.get(stage).processWatermark(watermark);
    } else {
      stages.get(stage).processElement((StreamRecord<Object>) element);
    }
    passOutputOf(stage);
  }

  private void passOutputOf(int stage) throws Exception {
    for (Object element; (element = stages.get(stage).getOutput().poll()) != null; ) {
      pass(stage + 1, element);
    }
  }

  @SuppressWarnings("unchecked")
  static OneInputStreamOperatorTestHarness<Object, Object> harnessOf(
      OneInputTransformation<Object, Object> step, int keyGroups, int parallelism, int subtask)
      throws Exception {
    if (step.getStateKeySelector() == null) {
      return new OneInputStreamOperatorTestHarness<>(
          step.getOperatorFactory(), keyGroups, parallelism, subtask);
    }
    return new KeyedOneInputStreamOperatorTestHarness<>(
        step.getOperatorFactory(),
        (KeySelector<Object, Object>) step.getStateKeySelector(),
        (TypeInformation<Object>) step.getStateKeyType(),
        keyGroups,
        parallelism,
        subtask);
  }
}
