package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.ConsistentSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.windowing.assigners.SlidingEventTimeWindows;
import org.apache.flink.util.Collector;

/** The jobs that are compared. */
final class Pipelines {
  private static final double RATE = 0.01;
  private static final int WINDOW_SAMPLE = 100;

  /** Event time moves a millisecond per record, so this is also the records per slide. */
  static final int SLIDE_MILLIS = 30_000;

  static final int SLIDES_PER_WINDOW = 60;
  private static final Duration SLIDE = Duration.ofMillis(SLIDE_MILLIS);
  private static final Duration WINDOW = SLIDE.multipliedBy(SLIDES_PER_WINDOW);

  private Pipelines() {}

  /** Without object reuse, Flink copies each record on its way to a chained operator. */
  static Pipeline reusing(boolean objectReuse, Pipeline pipeline) {
    return events -> {
      if (objectReuse) {
        events.getExecutionConfig().enableObjectReuse();
      }
      return pipeline.attachTo(events);
    };
  }

  static DataStream<?> counter(DataStream<Event> events) {
    return byKey(events).process(new KeyCounter());
  }

  static DataStream<?> idsInProcess(DataStream<Event> events) {
    return byKey(events).process(new IdsSampler<>(event -> RATE));
  }

  static DataStream<?> keyedIds(DataStream<Event> events) {
    return new IdsSampler<>(event -> RATE).applyTo(byKey(events));
  }

  static DataStream<?> keyedPivotal(DataStream<Event> events) {
    return new PivotalSampler<>(event -> RATE).applyTo(byKey(events));
  }

  /** Of a thousand keys, each has a record a second, and 1,000 in a period. */
  static DataStream<?> keyedBudget(DataStream<Event> events) {
    return new BudgetSampler<>(10, Duration.ofSeconds(1000)).applyTo(byKey(events));
  }

  static DataStream<?> chao(DataStream<Event> events) {
    return new ChaoSampler<>(100, (Event event) -> event.weight).applyTo(byKey(events));
  }

  static DataStream<?> largeChao(DataStream<Event> events) {
    return byKey(events).process(new ChaoSampler<>(1000, event -> event.weight));
  }

  static DataStream<?> idsBeforeShuffle(DataStream<Event> events) {
    return new IdsSampler<>(event -> RATE).applyBeforeShuffle(events);
  }

  static DataStream<?> idsPerKey(DataStream<Event> events) {
    return new IdsSampler<>(event -> RATE).applyBeforeShuffle(events, event -> event.key);
  }

  static Pipeline idsPerName(int keys, int length) {
    String[] names = names(keys, length);
    return events ->
        new IdsSampler<>(event -> RATE).applyBeforeShuffle(events, event -> names[event.key]);
  }

  /** A period has 100,000 records. */
  static DataStream<?> budgetBeforeShuffle(DataStream<Event> events) {
    return new BudgetSampler<>(1000, Duration.ofSeconds(100)).applyBeforeShuffle(events);
  }

  static DataStream<?> coin(DataStream<Event> events) {
    return events.filter(event -> ThreadLocalRandom.current().nextDouble() < RATE);
  }

  static Pipeline wholeKeys(int keys, int length) {
    String[] names = names(keys, length);
    return ConsistentSampler.keepWhole((Event event) -> names[event.key], RATE)::applyTo;
  }

  /** Each event's key stands for a string of this length. */
  private static String[] names(int keys, int length) {
    String[] names = new String[keys];
    Arrays.setAll(names, key -> String.format(Locale.ROOT, "u%0" + (length - 1) + "d", key));
    return names;
  }

  static Pipeline smallWindows(int recordsPerSlide) {
    Duration slide = Duration.ofMillis(recordsPerSlide);
    return events ->
        SlidingWindowSampler.<Event>pivotal(10, event -> event.weight)
            .over(slide.multipliedBy(4), slide)
            .applyTo(byKey(events));
  }

  static DataStream<?> pivotalWindows(DataStream<Event> events) {
    return SlidingWindowSampler.<Event>pivotal(WINDOW_SAMPLE, event -> event.weight)
        .over(WINDOW, SLIDE)
        .applyTo(byKey(events));
  }

  static DataStream<?> varOptWindows(DataStream<Event> events) {
    return byKey(events)
        .window(SlidingEventTimeWindows.of(WINDOW, SLIDE))
        .aggregate(
            new VarOptAggregate(WINDOW_SAMPLE),
            new VarOptSerializer.TypeInfo(),
            PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  private static KeyedStream<Event, Integer> byKey(DataStream<Event> events) {
    return events.keyBy(event -> event.key, Types.INT);
  }

  /** The least that a keyed function with state can do. It emits nothing. */
  private static final class KeyCounter extends KeyedProcessFunction<Integer, Event, Long> {
    private static final long serialVersionUID = 1L;

    private transient ValueState<Long> count;

    @Initializer
    @Override
    public void open(OpenContext context) {
      count = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Types.LONG));
    }

    @Override
    public void processElement(Event event, Context context, Collector<Long> out)
        throws IOException {
      Long seen = count.value();
      count.update(seen == null ? 1 : seen + 1);
    }
  }
}
