package io.github.flinksampling.examples.tail;

import static io.github.flinksampling.examples.tail.TailSampling.MEMORY;
import static io.github.flinksampling.examples.tail.TailSampling.TICK;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.operators.SamplingTypes;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;

/**
 * Emits the spans of each kept trace, and later its late spans with the same probability. A late
 * span can overtake the decision, so it waits until the watermark shows that none will come.
 */
@SuppressWarnings("NullAway.Init") // open sets the fields.
final class FollowDecisions
    extends KeyedCoProcessFunction<String, Sampled<Trace>, LateSpan, Sampled<Span>> {
  private static final long serialVersionUID = 1L;

  private transient ValueState<Sampled<String>> kept;
  private transient ListState<Span> waiting;

  @Override
  public void open(OpenContext context) {
    kept =
        getRuntimeContext()
            .getState(new ValueStateDescriptor<>("kept", SamplingTypes.sampled(Types.STRING)));
    waiting = getRuntimeContext().getListState(new ListStateDescriptor<>("waiting", Span.class));
  }

  @Override
  public void processElement1(Sampled<Trace> trace, Context context, Collector<Sampled<Span>> out)
      throws Exception {
    // Spans that are marked as parts of one whole give right intervals.
    String name = trace.value().name();
    Sampled<String> decision = WholeKeys.partOf(trace, name, name);
    for (Span span : trace.value().spans()) {
      out.collect(decision.withValue(span));
    }
    for (Span span : waiting.get()) {
      out.collect(decision.withValue(span));
    }
    waiting.clear();
    kept.update(decision);
    context.timerService().deleteEventTimeTimer(trace.value().closedAt() + TICK);
    context.timerService().registerEventTimeTimer(trace.value().closedAt() + MEMORY);
  }

  @Override
  public void processElement2(LateSpan late, Context context, Collector<Sampled<Span>> out)
      throws Exception {
    Sampled<String> decision = kept.value();
    if (decision != null) {
      out.collect(decision.withValue(late.span()));
    } else {
      waiting.add(late.span());
      context.timerService().registerEventTimeTimer(late.closedAt() + TICK);
    }
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<Sampled<Span>> out) {
    waiting.clear();
    kept.clear();
  }
}
