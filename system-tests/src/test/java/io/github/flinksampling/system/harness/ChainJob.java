package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.Sampled;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.StreamFilter;
import org.apache.flink.streaming.api.operators.StreamFlatMap;
import org.apache.flink.streaming.api.operators.StreamMap;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The part of a chain that is one job. Its operators run one after another, in harnesses. Each
 * sampler has up to three subtasks, and is restored once, at a random point and parallelism.
 */
final class ChainJob {
  private static final int RECORDS_PER_WATERMARK = 40;
  private static final Storage ROOMY_HEAP =
      harness -> {
        Storage.HEAP.setUp(harness);
        harness.setCheckpointStorage(new JobManagerCheckpointStorage(Integer.MAX_VALUE));
      };

  private final boolean readsASample;
  private final List<UnaryOperator<Feed>> parts;
  private final Random random;

  private Valve valve;
  private long watermark;

  ChainJob(boolean readsASample, List<UnaryOperator<Feed>> parts, Random random) {
    this.readsASample = readsASample;
    this.parts = parts;
    this.random = random;
  }

  /** The records come with probability 1 unless the job reads a sample. */
  @SuppressWarnings("unchecked")
  List<Sampled<Visit>> run(List<Sampled<Visit>> input) throws Exception {
    List<Object> elements = withWatermarks(input);
    List<OneInputTransformation<Object, Object>> steps = steps();
    for (int step = 0; step < steps.size(); step++) {
      elements = through(step, steps.get(step), elements);
    }
    return elements.stream()
        .filter(StreamRecord.class::isInstance)
        .map(element -> ((StreamRecord<Sampled<Visit>>) element).getValue())
        .toList();
  }

  /** No record is late. */
  private List<Object> withWatermarks(List<Sampled<Visit>> input) {
    long[] earliestFrom = new long[input.size() + 1];
    earliestFrom[input.size()] = Long.MAX_VALUE;
    for (int i = input.size() - 1; i >= 0; i--) {
      earliestFrom[i] = Math.min(earliestFrom[i + 1], input.get(i).value().time());
    }
    List<Object> elements = new ArrayList<>();
    for (int i = 0; i < input.size(); i++) {
      if (i % RECORDS_PER_WATERMARK == 0) {
        elements.add(new Watermark(earliestFrom[i] - 1));
      }
      Visit visit = input.get(i).value();
      elements.add(new StreamRecord<>(readsASample ? input.get(i) : visit, visit.time()));
    }
    elements.add(Watermark.MAX_WATERMARK);
    return elements;
  }

  private List<OneInputTransformation<Object, Object>> steps() {
    Feed source = readsASample ? Feed.of(source(Feed.SAMPLED)) : new Feed(source(Feed.VISIT), null);
    Feed feed = source;
    for (UnaryOperator<Feed> part : parts) {
      feed = part.apply(feed);
    }
    // Flink refuses a graph whose only operator is a source.
    feed.sample().print();
    return Stages.stepsBetween(readsASample ? source.sample() : source.all(), feed.sample());
  }

  private static <T> DataStream<T> source(TypeInformation<T> type) {
    return new StreamExecutionEnvironment()
        .setParallelism(2)
        .fromSequence(0, 1)
        .map(unused -> null, type);
  }

  @SuppressWarnings("unchecked")
  private List<Object> through(
      int index, OneInputTransformation<Object, Object> step, List<Object> input) throws Exception {
    Object function = step.getOperator();
    boolean stateless =
        function instanceof StreamMap
            || function instanceof StreamFlatMap
            || function instanceof StreamFilter;
    int most = stateless || step.getParallelism() == 1 ? 1 : 3;
    int restoreAt = stateless ? -1 : random.nextInt(input.size());
    List<Object> output = new ArrayList<>();
    watermark = Long.MIN_VALUE;
    try (ParallelOperator operator =
        new ParallelOperator(
            () -> stateless ? step : steps().get(index),
            ROOMY_HEAP,
            connect(1 + random.nextInt(most), output),
            List.of(),
            (subtask, element) -> {
              if (element instanceof StreamRecord) {
                output.add(element);
              } else {
                valve.accept(subtask, element);
              }
            })) {
      for (int i = 0; i < input.size(); i++) {
        if (i == restoreAt) {
          operator.flush();
          operator.restore(connect(1 + random.nextInt(most), output));
        }
        if (!(input.get(i) instanceof StreamRecord<?> record)) {
          operator.broadcast(input.get(i));
        } else if (step.getStateKeySelector() != null) {
          operator.route((StreamRecord<Object>) record);
        } else {
          operator.send(random.nextInt(operator.parallelism()), record);
        }
      }
      for (int subtask = 0; subtask < operator.parallelism(); subtask++) {
        operator.end(subtask);
      }
    }
    return output;
  }

  /** Returns the parallelism. */
  private int connect(int parallelism, List<Object> output) {
    valve =
        new Valve(
            parallelism,
            element -> {
              if (element instanceof Watermark mark && mark.getTimestamp() > watermark) {
                watermark = mark.getTimestamp();
                output.add(mark);
              }
            });
    return parallelism;
  }
}
