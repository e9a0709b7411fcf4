package io.github.flinksampling.internal.host.tail;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.internal.stored.TraceProgress;
import io.github.flinksampling.internal.types.ResultTypes;
import io.github.flinksampling.state.SubtaskWordsSerializer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * The keyed state of the current trace.
 *
 * <pre>
 * trace  value  the words of its {@link TraceProgress}
 * spans  list   each held span's timestamp, and the span as earlier stages kept it
 * </pre>
 */
final class TraceStore<T> {
  private final ValueState<long[]> progress;
  private final ListState<Tuple2<Long, Sampled<T>>> spans;

  TraceStore(KeyedStateStore store, TypeInformation<T> spanType) {
    progress = store.getState(new ValueStateDescriptor<>("trace", new SubtaskWordsSerializer()));
    TypeInformation<Tuple2<Long, Sampled<T>>> held =
        Types.TUPLE(Types.LONG, ResultTypes.sampled(spanType));
    spans = store.getListState(new ListStateDescriptor<>("spans", held));
  }

  @Nullable TraceProgress find() throws IOException {
    long[] words = progress.value();
    return words == null ? null : new TraceProgress(words);
  }

  void save(TraceProgress trace) throws IOException {
    progress.update(trace.save());
  }

  void forget() {
    progress.clear();
  }

  void hold(TraceProgress trace, long timestamp, Sampled<T> span) throws Exception {
    spans.add(Tuple2.of(timestamp, span));
    trace.held++;
  }

  /** Removes the held spans, and returns them in the order of their timestamps. */
  List<Tuple2<Long, Sampled<T>>> takeSpans(TraceProgress trace) throws Exception {
    List<Tuple2<Long, Sampled<T>>> taken = new ArrayList<>();
    if (trace.held > 0) {
      spans.get().forEach(taken::add);
      spans.clear();
    }
    if (taken.size() != trace.held || (taken.isEmpty() && !trace.isDecided())) {
      throw new CorruptStateException("a trace has " + taken.size() + " spans of " + trace.held);
    }
    trace.held = 0;
    taken.sort(Comparator.comparing(span -> span.f0));
    return taken;
  }
}
