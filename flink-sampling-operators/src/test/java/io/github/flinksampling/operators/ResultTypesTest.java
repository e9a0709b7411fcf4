package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.StringValue;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.estimate.WindowEstimate;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.typeinfo.TypeHint;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.formats.json.JsonSerializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results pass through users' functions, fields and sinks. Generic types are off unless said. */
class ResultTypesTest {
  private static final List<Event> EVENTS = Event.populations(2, 0.5, 0.5, 0.5, 0.5);
  private static final Duration SECOND = Duration.ofSeconds(1);

  /** A user's POJO. */
  public static class Report {
    public Sampled<Event> first;
    public Sample<Event> sample;
    public WindowSample<String, Event> window;
    public Estimate count;
  }

  /** A POJO whose class does not tell the type of its field. */
  public static class Box<T> {
    public T content;
  }

  private static Job<Event> job() {
    return Job.over(EVENTS, Event.class).eventTime(Event::time, 0);
  }

  private static DataStream<WindowSample<String, Event>> windows(DataStream<Event> events) {
    return SlidingWindowSampler.<Event>chao(2)
        .over(SECOND, SECOND)
        .applyTo(events.keyBy(Event::key));
  }

  @Test
  void functionsAndPojosNeedNoTypeHint() throws Exception {
    List<Report> reports =
        job()
            .run(
                events ->
                    windows(events)
                        .map(new SameWindow())
                        .rebalance()
                        .map(ResultTypesTest::report)
                        .rebalance());
    List<Sampled<Event>> records =
        job()
            .run(
                events ->
                    windows(events).map(new ToSample()).rebalance().map(new ToFirst()).rebalance());

    assertThat(reports)
        .hasSize(2)
        .allMatch(
            r ->
                r.sample.count() == 4
                    && r.count.value() == 4
                    && r.first.equals(r.window.sample().get(0)));
    assertThat(records).hasSize(2).allMatch(s -> s.probability() == 0.5);
  }

  @Test
  void aSampleOfTuplesIsInferredAndOneOfAnUnknownTypeDoesNotCrash() throws Exception {
    var pairs =
        SampledStreams.mapValues(
            new IdsSampler<>().applyBeforeShuffle(Harnesses.events()),
            e -> Tuple2.of("a", 1),
            Types.<Tuple2<String, Integer>>TUPLE(Types.STRING, Types.INT));
    assertThat(TypeInformation.of(new TypeHint<Sampled<Tuple2<String, Integer>>>() {}))
        .isEqualTo(pairs.getType());
    assertThat(
            job()
                .set("pipeline.generic-types", true)
                .run(events -> windows(events).map(new ToUnknown()).rebalance()))
        .hasSize(2)
        .allMatch(sample -> sample.count() == 4 && sample.get(0).value() == 'x');
  }

  private static Report report(WindowSample<String, Event> window) {
    Report report = new Report();
    report.window = window;
    report.sample = window.sample();
    report.first = window.sample().get(0);
    report.count = window.estimate(Estimator.count());
    return report;
  }

  /**
   * Release 0.1.0 left a function's {@code Sampled} results to Kryo, also in later operators'
   * state.
   */
  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  @SuppressWarnings({"unchecked", "rawtypes"})
  void stateThatKryoWroteIsMigrated(String backend, @TempDir Path folder) throws Exception {
    Output<Sampled<Long>> output = new Output<>();
    TypeInformation<Sampled<Long>> ours = SamplingTypes.sampled(Types.LONG);
    Function<TypeInformation<Sampled<Long>>, Consumer<DataStream<Event>>> buffering =
        type ->
            events ->
                output.collect(
                    events
                        .map(e -> Sampled.of(e.time(), 0.5), type)
                        .keyBy(s -> 0)
                        .window(TumblingEventTimeWindows.of(SECOND))
                        .<Sampled<Long>>apply(
                            (key, window, all, out) -> all.forEach(out::collect), ours)
                        .uid("window"));
    Job<Event> job = job().backend(backend).set("pipeline.generic-types", true);
    Path savepoint =
        job.stopAt(
            5, null, folder, buffering.apply((TypeInformation) Types.GENERIC(Sampled.class)));
    job.finish(savepoint, buffering.apply(ours));
    assertThat(output.drain())
        .containsExactlyInAnyOrderElementsOf(
            EVENTS.stream().map(e -> Sampled.of(e.time(), 0.5)).toList());
  }

  /** Kryo stores an object as its fields, and a field of a final class without the class's name. */
  @Test
  void theClassesThatKryoHasStoredKeepTheirShape() {
    Function<Class<?>, Stream<String>> fields =
        type ->
            Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .map(field -> field.getGenericType() + " " + field.getName());
    assertThat(Sampled.class).isFinal();
    assertThat(fields.apply(Sampled.class))
        .containsExactlyInAnyOrder("T value", "double probability");
    assertThat(fields.apply(Estimate.class))
        .containsExactlyInAnyOrder(
            "double value",
            "double standardError",
            "double lower",
            "double upper",
            "double confidence",
            "long sampleSize");
  }

  @Test
  void jsonHasEveryField() throws Exception {
    Sampled<Event> sampled = Sampled.of(new Event("a", 1, 2, 0.5), 0.25);
    Sample<Event> sample = Sample.of(List.of(sampled), 4, 2);
    Estimate estimate = Sample.of(List.of(sampled, sampled), 8, 8).estimate(Estimator.count());
    String record =
        "{\"value\":{\"key\":\"a\",\"index\":1,\"time\":2,\"size\":0.5},\"probability\":0.25,\"weight\":4.0,\"unit\":\"\"}";

    assertThat(json(sampled)).isEqualTo(record);
    assertThat(json(sample)).isEqualTo("[" + record + "]");
    assertThat(json(WindowSample.of("k", 0, 10, sample)))
        .contains(
            "\"key\":\"k\"",
            "\"start\":0",
            "\"end\":10",
            "\"count\":4",
            "\"totalWeight\":2.0",
            "\"sample\":[" + record + "]");
    assertThat(json(WindowEstimate.of(estimate)))
        .contains(
            "\"value\":8.0",
            "\"standardError\":" + estimate.standardError(),
            "\"lower\":" + estimate.lower(),
            "\"upper\":" + estimate.upper(),
            "\"confidence\":0.95",
            "\"sampleSize\":2",
            "\"bounded\":true",
            "\"reliable\":false");
  }

  private static String json(Object result) {
    JsonSerializationSchema<Object> schema = new JsonSerializationSchema<>();
    schema.open(null);
    return new String(schema.serialize(result), StandardCharsets.UTF_8);
  }

  @Test
  void aRecordChangesAndKeepsItsProbability() throws Exception {
    Function<DataStream<Event>, DataStream<Sampled<Event>>> half =
        events -> events.keyBy(Event::key).process(new IdsSampler<>());
    assertThat(
            job()
                .run(
                    events -> SampledStreams.mapValues(half.apply(events), Event::key).rebalance()))
        .containsExactlyInAnyOrder(
            Sampled.of("key0", 0.5),
            Sampled.of("key0", 0.5),
            Sampled.of("key1", 0.5),
            Sampled.of("key1", 0.5));
    assertThat(job().run(events -> SampledStreams.mapValues(half.apply(events), new Opened())))
        .hasSize(4)
        .containsOnly(Sampled.of(2, 0.5));
    assertThatThrownBy(
            () -> SampledStreams.mapValues(half.apply(Harnesses.events()), e -> Tuple2.of(1, 2)))
        .hasMessageContaining("mapValues(sample, function, type)");
  }

  @Test
  void tuplesRowsAndPlainValuesBecomeRows() throws Exception {
    Row named = Row.withNames();
    named.setField("b", 2);
    named.setField("a", "x");
    assertThat(rowOf(Tuple2.of("x", 2), Types.TUPLE(Types.STRING, Types.INT)))
        .isEqualTo("+I[f0=x, f1=2, inclusion_probability=1.0]");
    assertThat(rowOf(named, Types.ROW_NAMED(new String[] {"a", "b"}, Types.STRING, Types.INT)))
        .isEqualTo("+I[a=x, b=2, inclusion_probability=1.0]");
    assertThat(rowOf("x", Types.STRING)).isEqualTo("+I[f0=x, inclusion_probability=1.0]");
    assertThatThrownBy(
            () ->
                rowOf(
                    Row.of(1.0),
                    Types.ROW_NAMED(new String[] {"inclusion_probability"}, Types.DOUBLE)))
        .hasMessageContaining("resample");
  }

  private static <T> String rowOf(T record, TypeInformation<T> type) throws Exception {
    Row row =
        Job.over(List.of(record), type)
            .run(in -> SampledStreams.toRows(new IdsSampler<>(r -> 1).applyBeforeShuffle(in)))
            .get(0);
    return row.getFieldNames(true).stream()
        .map(name -> name + "=" + row.getField(name))
        .collect(Collectors.joining(", ", "+I[", "]"));
  }

  @Test
  void arrays() throws Exception {
    var numbers =
        Job.over(List.of(new long[] {1, 2}), long[].class)
            .run(in -> in.keyBy(a -> 0).process(new ChaoSampler<>(1)).rebalance());
    var texts =
        Job.over(List.<String[]>of(new String[] {"a"}), String[].class)
            .run(in -> in.keyBy(a -> 0).process(new ChaoSampler<>(1)).rebalance());
    assertThat(numbers.get(0).get(0).value()).containsExactly(1, 2);
    assertThat(texts.get(0).get(0).value()).containsExactly("a");
  }

  @Test
  void aGenericPojoNamesApplyToAndWorksWithIt() throws Exception {
    Box<String> box = new Box<>();
    box.content = "a";
    Job<Box<String>> job =
        Job.over(List.of(box), TypeInformation.of(new TypeHint<Box<String>>() {}));
    assertThatThrownBy(() -> job.run(in -> in.keyBy(b -> 0).process(new ChaoSampler<>(1))))
        .hasMessageContaining("applyTo");
    assertThat(
            job.backend("rocksdb")
                .run(in -> new ChaoSampler<>(1).applyTo(in.keyBy(b -> 0)).rebalance()))
        .singleElement()
        .matches(sample -> sample.get(0).value().content.equals("a"));
  }

  /** Flink has no serializer of its own for Protobuf: users register one with Kryo, as here. */
  @Test
  void protobufRecordsAndKeys() throws Exception {
    List<StringValue> messages =
        IntStream.range(0, 20).mapToObj(i -> StringValue.of("key" + i % 2)).toList();
    List<Sample<StringValue>> samples =
        Job.over(messages, StringValue.class)
            .backend("rocksdb")
            .set("pipeline.generic-types", true)
            .set(
                "pipeline.serialization-config",
                "['%s: {type: kryo, kryo-type: default, class: %s}']"
                    .formatted(
                        StringValue.class.getName(),
                        com.esotericsoftware.kryo.serializers.JavaSerializer.class.getName()))
            .run(in -> in.keyBy(StringValue::getValue).process(new ChaoSampler<>(3)).rebalance());
    assertThat(samples)
        .hasSize(2)
        .allMatch(
            sample ->
                sample.count() == 10
                    && sample.size() == 3
                    && messages.contains(sample.get(0).value()));
  }

  private static final class SameWindow
      implements MapFunction<WindowSample<String, Event>, WindowSample<String, Event>> {
    @Override
    public WindowSample<String, Event> map(WindowSample<String, Event> window) {
      return window;
    }
  }

  private static final class ToSample
      implements MapFunction<WindowSample<String, Event>, Sample<Event>> {
    @Override
    public Sample<Event> map(WindowSample<String, Event> window) {
      return window.sample();
    }
  }

  private static final class ToUnknown
      implements MapFunction<WindowSample<String, Event>, Sample<Character>> {
    @Override
    public Sample<Character> map(WindowSample<String, Event> window) {
      return Sample.of(List.of(Sampled.of('x', 0.25)), window.sample().count(), 4);
    }
  }

  private static final class ToFirst implements MapFunction<Sample<Event>, Sampled<Event>> {
    @Override
    public Sampled<Event> map(Sample<Event> sample) {
      return sample.get(0);
    }
  }

  private static final class Opened extends RichMapFunction<Event, Integer> {
    private int subtasks;

    @Override
    public void open(OpenContext context) {
      subtasks = getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks();
    }

    @Override
    public Integer map(Event event) {
      return subtasks;
    }
  }
}
