package io.github.flinksampling.examples.tail;

import static io.github.flinksampling.examples.tail.TailSampling.MAX_SPANS;
import static io.github.flinksampling.examples.tail.TailSampling.MEMORY;
import static io.github.flinksampling.examples.tail.TailSampling.WAIT;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Holds a trace's spans in checkpointed state, and closes the trace a fixed time after its earliest
 * span. Event time alone says which spans are in it, so a replay gives the same traces.
 */
@SuppressWarnings("NullAway.Init") // open sets the fields.
final class GatherSpans extends KeyedProcessFunction<String, Span, Trace> {
  static final OutputTag<LateSpan> LATE =
      new OutputTag<>("late", TypeInformation.of(LateSpan.class));
  static final OutputTag<Span> EXCESS = new OutputTag<>("excess", TypeInformation.of(Span.class));
  private static final long serialVersionUID = 1L;

  /** How far a trace has come. */
  public record Progress(long closesAt, boolean closed, int spans) {}

  private transient ValueState<Progress> progress;
  private transient ListState<Span> held;

  @Override
  public void open(OpenContext context) {
    progress = getRuntimeContext().getState(new ValueStateDescriptor<>("progress", Progress.class));
    held = getRuntimeContext().getListState(new ListStateDescriptor<>("spans", Span.class));
  }

  @Override
  public void processElement(Span span, Context context, Collector<Trace> out) throws Exception {
    Progress known = progress.value();
    Progress trace = known == null ? new Progress(Long.MAX_VALUE, false, 0) : known;
    if (trace.spans() == MAX_SPANS) {
      context.output(EXCESS, span);
      return;
    }
    long closesAt = trace.closesAt();
    if (trace.closed()) {
      context.output(LATE, new LateSpan(nameOf(span, closesAt), closesAt, span));
    } else {
      held.add(span);
      // Behind the watermark, the windows downstream would drop the trace.
      long due = Math.max(span.end() + WAIT, context.timerService().currentWatermark() + 1);
      if (due < closesAt) {
        context.timerService().deleteEventTimeTimer(closesAt);
        context.timerService().registerEventTimeTimer(due);
        closesAt = due;
      }
    }
    progress.update(new Progress(closesAt, trace.closed(), trace.spans() + 1));
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<Trace> out) throws Exception {
    Progress trace = progress.value();
    if (trace.closed()) {
      progress.clear();
      return;
    }
    List<Span> inTime = new ArrayList<>();
    for (Span span : held.get()) {
      if (span.end() <= time) {
        inTime.add(span);
      } else {
        context.output(LATE, new LateSpan(nameOf(span, time), time, span));
      }
    }
    out.collect(new Trace(nameOf(inTime.get(0), time), time, inTime.toArray(Span[]::new)));
    held.clear();
    progress.update(new Progress(time, true, trace.spans()));
    context.timerService().registerEventTimeTimer(time + MEMORY);
  }

  private static String nameOf(Span span, long closedAt) {
    return span.traceId() + "@" + closedAt;
  }
}
