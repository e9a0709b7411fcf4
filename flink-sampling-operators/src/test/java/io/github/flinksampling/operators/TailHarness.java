package io.github.flinksampling.operators;

import io.github.flinksampling.core.Sampled;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.IOUtils;

/** The subtasks of a tail sampler, in which a test sets the order of spans and watermarks. */
final class TailHarness implements AutoCloseable {
  private static final int KEY_GROUPS = 128;

  final List<KeyedOneInputStreamOperatorTestHarness<Long, Span, Sampled<Span>>> subtasks =
      new ArrayList<>();
  private KeySelector<Span, Long> key;

  @SuppressWarnings("unchecked")
  TailHarness(TailSampler<Span> sampler, int parallelism) throws Exception {
    for (int index = 0; index < parallelism; index++) {
      DataStream<Span> spans =
          new StreamExecutionEnvironment().fromData(new Span("", 0, 0, 0, false));
      var step =
          (OneInputTransformation<Span, Sampled<Span>>) sampler.applyTo(spans).getTransformation();
      key = (KeySelector<Span, Long>) step.getStateKeySelector();
      var subtask =
          new KeyedOneInputStreamOperatorTestHarness<Long, Span, Sampled<Span>>(
              step.getOperator(), key, Types.LONG, KEY_GROUPS, parallelism, index);
      subtask.setup(step.getOutputType().createSerializer(new SerializerConfigImpl()));
      subtask.open();
      subtasks.add(subtask);
    }
  }

  /** The sample of spans that are in order, with a watermark after every so many. */
  static List<Sampled<Span>> run(
      TailSampler<Span> sampler, int parallelism, List<Span> spans, int every) throws Exception {
    try (TailHarness job = new TailHarness(sampler, parallelism)) {
      for (int i = 0; i < spans.size(); i++) {
        job.offer(spans.get(i));
        if (i % every == 0) {
          job.watermark(spans.get(i).end() - 1);
        }
      }
      return job.end();
    }
  }

  void offer(Span... spans) throws Exception {
    for (Span span : spans) {
      int index =
          KeyGroupRangeAssignment.assignKeyToParallelOperator(
              key.getKey(span), KEY_GROUPS, subtasks.size());
      subtasks.get(index).processElement(span, span.end());
    }
  }

  void watermark(long time) throws Exception {
    for (var subtask : subtasks) {
      subtask.processWatermark(time);
    }
  }

  List<Sampled<Span>> sample() {
    return subtasks.stream().flatMap(subtask -> subtask.extractOutputValues().stream()).toList();
  }

  List<Sampled<Span>> end() throws Exception {
    for (var subtask : subtasks) {
      subtask.endInput();
    }
    return sample();
  }

  @Override
  public void close() throws Exception {
    IOUtils.closeAll(subtasks);
  }
}
