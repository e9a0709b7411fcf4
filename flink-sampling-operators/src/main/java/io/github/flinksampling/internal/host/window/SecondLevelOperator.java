package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.PartialPane;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The second level of the two-level form. Its state is that of the plain event-time operator. */
final class SecondLevelOperator<K, T> extends EventTimeWindowOperator<K, PartialPane<K, T>, T> {
  private static final long serialVersionUID = 1L;

  /** How many announced reservoirs are still to come, by pane. None outlasts a checkpoint. */
  private transient NavigableMap<Long, Integer> announced;

  private long inputWatermark = Times.NONE;
  private long passedOn = Times.NONE;

  SecondLevelOperator(WindowEngine<T> engine, SamplerRuntime<PartialPane<K, T>, T> runtime) {
    super(engine, runtime, true);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    announced = new TreeMap<>();
  }

  @Override
  public void processElement(StreamRecord<PartialPane<K, T>> element) throws Exception {
    PartialPane<K, T> partial = element.getValue();
    long pane = element.getTimestamp();
    if (partial.kind == PartialPane.Kind.SINGLE) {
      super.processElement(element);
    } else if (partial.kind == PartialPane.Kind.ANNOUNCEMENT) {
      if (panes.lastEnd(pane) - 1 > lateUntil()) {
        announced.merge(pane, 1, Integer::sum);
      }
    } else {
      merge(partial, pane);
      if (partial.kind == PartialPane.Kind.ANNOUNCED_RESERVOIR) {
        announced.computeIfPresent(pane, (same, count) -> count == 1 ? null : count - 1);
        passOnWatermark();
      }
    }
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    inputWatermark = mark.getTimestamp();
    passOnWatermark();
  }

  /** Keeps the windows of announced panes open. */
  private void passOnWatermark() throws Exception {
    long limit = announced.isEmpty() ? Long.MAX_VALUE : panes.endAfter(announced.firstKey()) - 2;
    long time = Math.min(inputWatermark, limit);
    if (time > passedOn) {
      passedOn = time;
      super.processWatermark(new Watermark(time));
    }
  }

  private void merge(PartialPane<K, T> partial, long pane) throws IOException {
    runtime.metrics.seen(partial.count);
    StoredReservoir<Arrival<T>> reservoir = findOrOpen(pane, 1);
    if (reservoir == null) {
      // The first level sends records singly wherever it may be late and there is a side output.
      setAsideLate(partial.count, partial.held.stream().map(Held::item), pane);
    } else {
      reservoir.merge(engine.method.resume(partial.words, new ListSlots<>(partial.held)));
      reservoirs.save(pane, reservoir);
    }
  }
}
