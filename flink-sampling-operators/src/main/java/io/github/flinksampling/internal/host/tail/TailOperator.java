package io.github.flinksampling.internal.host.tail;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.internal.engine.TailEngine;
import io.github.flinksampling.internal.host.OperatorHost;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.internal.runtime.EventTimeProgress;
import io.github.flinksampling.internal.runtime.MissingWatermarks;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.runtime.SubtaskState;
import io.github.flinksampling.internal.stored.Times;
import io.github.flinksampling.internal.stored.TraceProgress;
import io.github.flinksampling.internal.types.ResultTypes;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * Holds each trace's spans until its wait ends, and then remembers the decision for late ones.
 *
 * <p>A replay must decide alike, although spans and watermarks then interleave otherwise. So only a
 * span's timestamp says whether it came in time, late, or after the trace was forgotten. And the
 * subtask's budget gets traces in the order of their times and keys, since Flink fires timers of
 * one time in any order.
 */
@Internal
public final class TailOperator<IN, T> extends OperatorHost<IN, T, Sampled<T>>
    implements OneInputStreamOperator<IN, Sampled<T>>, BoundedOneInput {
  private static final long serialVersionUID = 1L;
  private static final String TOO_LARGE = "tracesTooLarge";

  private final TailEngine<T> engine;
  private final TraceKey<IN, T> key;
  private final long waitMillis;
  private final long expiryMillis;

  private transient SubtaskState state;
  private transient TailEngine<T>.Judge judge;
  private transient TraceStore<T> traces;
  private transient EventTimeProgress progress;
  private transient TimerService timers;
  private transient MissingWatermarks missingWatermarks;

  /** The times and keys of the traces that the watermark at hand has reached. */
  private transient Queue<long[]> due;

  /** That watermark. There is none while BATCH mode fires a key's timers, and ends its state. */
  private long advancingTo = Times.NONE;

  private transient boolean awaitsWatermark;

  public TailOperator(
      TailEngine<T> engine,
      SamplerRuntime<IN, T> runtime,
      KeySelector<? super T, ?> traceId,
      long expiryMillis) {
    super(engine, runtime);
    this.engine = engine;
    this.expiryMillis = expiryMillis;
    key = new TraceKey<>(runtime.input, traceId);
    waitMillis = runtime.options.intervalMillis;
  }

  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> spans) {
    spans.getExecutionEnvironment().clean(runtime);
    return spans
        .keyBy(key, Types.LONG)
        .transform("TailSampler", ResultTypes.sampled(runtime.input.recordType), this);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    super.initializeState(restored);
    state = new SubtaskState(restored.getOperatorStateStore(), runtime.task, engine.signature);
    judge =
        engine
        .new Judge(
            state.takeSampler(spare -> spare),
            state.takeBudget(),
            runtime.task.getNumberOfParallelSubtasks(),
            runtime.metrics);
    traces = new TraceStore<>(restored.getKeyedStateStore(), runtime.input.recordType);
    progress = runtime.progress(restored);
    missingWatermarks = new MissingWatermarks(waitMillis, "inProcessingTime()");
    due = new PriorityQueue<>(Arrays::compare);
    runtime.metrics.counter(TOO_LARGE);
    runtime.metrics.counter(SamplingMetrics.RESTAMPED);
  }

  @Initializer
  @Override
  public void open() throws Exception {
    super.open();
    timers = timers("traces", this::onWatermark, this::onClock);
  }

  @Override
  public void snapshotState(StateSnapshotContext checkpoint) throws Exception {
    state.store(judge.samplerWords(), judge.budgetWords());
    runtime.snapshot(EventTimeProgress.Certainty.inOperator(true, aligned));
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    runtime.metrics.seen(1);
    Sampled<T> span = runtime.input.sampledOf(element.getValue());
    try {
      if (currentKey() == TraceKey.INVALID) {
        key.checked(element.getValue());
      }
      engine.check(span.value());
    } catch (InvalidValueException e) {
      output.collect(runtime.invalid(e), element.replace(span.value()));
      return;
    }
    long timestamp = element.getTimestamp();
    TraceProgress trace = traces.find();
    if (trace != null && trace.isDecided() && trace.reaches(trace.forgetAt, timestamp)) {
      emit(judge.follow(trace, span, true), timestamp);
      return;
    }
    if (trace == null) {
      trace = start(timestamp);
    } else if (!trace.isDecided() && !trace.inProcessingTime && Times.isEventTime(timestamp)) {
      decideSooner(trace, timestamp);
    }
    traces.hold(trace, timestamp, span.withValue(runtime.copier().detached(span.value())));
    if (trace.held < Limits.MAX_HELD_SPANS) {
      traces.save(trace);
    } else {
      runtime.metrics.counter(TOO_LARGE).inc();
      runtime.metrics.warnOnce(
          "A trace has 10,000 spans waiting, so it is kept at once, outside the budget. Check"
              + " for an id that stands for no trace. The metric sampling.tracesTooLarge counts such traces.");
      release(trace, true);
    }
  }

  private TraceProgress start(long timestamp) {
    if (runtime.options.inProcessingTime || !Times.isEventTime(timestamp)) {
      TraceProgress trace = new TraceProgress(timers.currentProcessingTime() + waitMillis, true);
      timers.registerProcessingTimeTimer(trace.decideAt);
      // Only this one fires at the end of input.
      timers.registerEventTimeTimer(Long.MAX_VALUE);
      return trace;
    }
    // A trace that is far behind the watermark still waits for its other spans.
    boolean overdue = timestamp + waitMillis <= progress.watermark();
    long decideAt = Times.plus(overdue ? progress.watermark() : timestamp, waitMillis);
    timers.registerEventTimeTimer(decideAt);
    expectAWatermark();
    return new TraceProgress(decideAt, false);
  }

  private void decideSooner(TraceProgress trace, long timestamp) {
    long decideAt = timestamp + waitMillis;
    if (decideAt < trace.decideAt && decideAt > progress.watermark()) {
      timers.deleteEventTimeTimer(trace.decideAt);
      timers.registerEventTimeTimer(decideAt);
      trace.decideAt = decideAt;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The timer is never cancelled.
  private void expectAWatermark() {
    if (!awaitsWatermark) {
      awaitsWatermark = true;
      getProcessingTimeService()
          .registerTimer(
              missingWatermarks.deadline(timers.currentProcessingTime()),
              now -> {
                // BATCH mode decides without watermarks.
                if (progress.watermark() == Times.NONE && !judge.hasDecided()) {
                  missingWatermarks.check(now);
                }
              });
    }
  }

  /** Holds the watermark back by the wait, so that spans are on time with their own timestamps. */
  @Override
  public void processWatermark(Watermark mark) throws Exception {
    long time = mark.getTimestamp();
    if (!progress.waitsForTheEnd(time, false)) {
      decideUpTo(mark);
      progress.advance(time, runtime.options.inProcessingTime ? 0 : waitMillis);
      // After a restore the stored watermark may be another subtask's, and ahead of this input.
      output.emitWatermark(new Watermark(Math.min(time, progress.onTime() - 1)));
    }
  }

  /**
   * Never idle. Downstream, an input that has been idle counts again only once its watermark has
   * caught up with the others', which one that lags by the wait might never do.
   */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) {}

  @Override
  public void endInput() throws Exception {
    decideUpTo(Watermark.MAX_WATERMARK);
    output.emitWatermark(Watermark.MAX_WATERMARK);
  }

  private void decideUpTo(Watermark mark) throws Exception {
    advancingTo = mark.getTimestamp();
    fireTimers(mark);
    decideDue(Long.MAX_VALUE);
    advancingTo = Times.NONE;
  }

  /** What falls due by then gets no timer: BATCH mode ignores one that is set so late. */
  private boolean hasCome(long time) {
    return time <= Math.max(advancingTo, timers.currentWatermark());
  }

  private void onWatermark(long time) throws Exception {
    long firing = currentKey();
    decideDue(time - 1);
    setCurrentKey(firing);
    TraceProgress trace = traces.find();
    if (trace == null || (trace.inProcessingTime && time < Long.MAX_VALUE)) {
      return;
    }
    if (!trace.isDecided() && time >= trace.decideAt) {
      due.add(new long[] {trace.decideAt, firing});
    } else if (trace.isDecided() && time >= trace.forgetAt) {
      forget(trace);
    }
    if (advancingTo == Times.NONE) {
      runtime.metrics.warnOnce(
          "BATCH mode gives a TailSampler its traces in no order of time, so it can miss its budget"
              + " by far. Probabilities stay true. STREAMING mode meets it, on bounded input too.");
      decideDue(Long.MAX_VALUE);
    }
  }

  private void onClock(long time) throws Exception {
    TraceProgress trace = traces.find();
    if (trace == null || !trace.inProcessingTime) {
      return;
    }
    if (!trace.isDecided() && time >= trace.decideAt) {
      release(trace, false);
    } else if (trace.isDecided() && time >= trace.forgetAt) {
      timers.deleteEventTimeTimer(Long.MAX_VALUE);
      forget(trace);
    }
  }

  private void decideDue(long upTo) throws Exception {
    while (!due.isEmpty() && due.element()[0] <= upTo) {
      long[] next = due.remove();
      setCurrentKey(next[1]);
      TraceProgress trace = traces.find();
      if (trace != null && !trace.isDecided() && trace.decideAt == next[0]) {
        release(trace, false);
      }
    }
  }

  /** Decides on the current trace if that is still to do, and lets its spans follow. */
  private void release(TraceProgress trace, boolean tooLarge) throws Exception {
    List<Tuple2<Long, Sampled<T>>> spans = traces.takeSpans(trace);
    long inTimeUpTo = tooLarge ? Long.MAX_VALUE : trace.decideAt;
    boolean decidesNow = !trace.isDecided();
    if (decidesNow) {
      decide(trace, spans, inTimeUpTo);
    }
    for (Tuple2<Long, Sampled<T>> held : spans) {
      if (tooLarge || trace.reaches(trace.forgetAt, held.f0)) {
        boolean isLate = !decidesNow || !trace.reaches(inTimeUpTo, held.f0);
        Sampled<T> kept = judge.follow(trace, held.f1, isLate);
        emit(
            kept == null ? null : kept.withValue(runtime.copier().detached(kept.value())), held.f0);
      } else {
        traces.hold(trace, held.f0, held.f1);
      }
    }
    traces.save(trace);
    if (hasCome(trace.inProcessingTime ? Long.MAX_VALUE : trace.forgetAt)) {
      forget(trace);
    } else if (trace.inProcessingTime) {
      timers.registerProcessingTimeTimer(trace.forgetAt);
    } else {
      timers.registerEventTimeTimer(trace.forgetAt);
    }
  }

  private void decide(TraceProgress trace, List<Tuple2<Long, Sampled<T>>> spans, long inTimeUpTo) {
    List<Sampled<T>> inTime =
        spans.stream()
            .filter(held -> trace.reaches(inTimeUpTo, held.f0))
            .map(held -> held.f1)
            .collect(Collectors.toList());
    // The least, since the order of a trace's spans may differ from run to run.
    double prior = inTime.stream().mapToDouble(Sampled::probability).min().orElse(1);
    judge.decide(
        trace,
        inTime,
        Times.plus(trace.decideAt, -waitMillis),
        () -> runtime.seeds.ofSubtask(state.lineage(), prior));
    trace.forgetAt = Times.plus(trace.decideAt, expiryMillis);
    // Another sampler's decision on this trace is independent, and so is a later one of ours.
    trace.unit =
        KeyFingerprint.of(List.of(currentKey(), trace.decideAt, runtime.seeds.ofSubtask(0, prior)));
  }

  /** Spans that came ahead of the watermark, from past the trace's end, start a new one. */
  private void forget(TraceProgress trace) throws Exception {
    List<Tuple2<Long, Sampled<T>>> spans = traces.takeSpans(trace);
    if (spans.isEmpty()) {
      traces.forget();
      return;
    }
    TraceProgress next = new TraceProgress(Times.plus(spans.get(0).f0, waitMillis), false);
    for (Tuple2<Long, Sampled<T>> held : spans) {
      traces.hold(next, held.f0, held.f1);
    }
    traces.save(next);
    if (hasCome(next.decideAt)) {
      due.add(new long[] {next.decideAt, currentKey()});
    } else {
      timers.registerEventTimeTimer(next.decideAt);
    }
  }

  /** A span behind the watermark that was sent on is restamped, or a window would drop it. */
  private void emit(@Nullable Sampled<T> span, long timestamp) {
    if (span == null) {
      return;
    }
    if (timestamp == Times.NONE) {
      output.collect(new StreamRecord<>(span));
      return;
    }
    if (timestamp < progress.onTime()) {
      runtime.metrics.counter(SamplingMetrics.RESTAMPED).inc();
    }
    output.collect(new StreamRecord<>(span, Math.max(timestamp, progress.onTime())));
  }

  private long currentKey() {
    return (Long) getCurrentKey();
  }
}
