package io.github.flinksampling.operators;

import static java.time.Duration.ofMillis;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.core.testing.Golden;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.apache.flink.types.RowUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pins every way in which an operator derives a seed. */
class SeedRecipesTest {
  private static final List<Event> EVENTS = Event.random(600, 3, 1);
  private static final Duration SECOND = Duration.ofSeconds(1);

  /** A key with fields. */
  record Route(String from, int to, List<Long> stops) {}

  private static void pin(String name, Object output) throws Exception {
    Golden.assertUnchanged(SeedRecipesTest.class, name, output);
  }

  private static ImmediateFunction<String, Event> coin() {
    return new PoissonSampler<>().withSeed(7);
  }

  private static Job<Event> job() {
    return Job.over(EVENTS, Event.class).eventTime(Event::time, 0);
  }

  /** The times of the records in the results, which tell the records apart. */
  private static List<Long> timesOf(List<?> results) {
    return results.stream().flatMap(SeedRecipesTest::timesIn).sorted().toList();
  }

  private static Stream<Long> timesIn(Object result) {
    if (result instanceof Sampled<?> one) {
      return Stream.of(((Event) one.value()).time());
    }
    List<?> sample =
        result instanceof WindowSample<?, ?> window ? window.sample() : (List<?>) result;
    return sample.stream().flatMap(SeedRecipesTest::timesIn);
  }

  @Test
  void keysOfEachKind() throws Exception {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("null", null);
    keys.put("integer", 42);
    keys.put("long", 1L << 40);
    keys.put("double", 0.5);
    keys.put("text", "Aa");
    keys.put("enum", DayOfWeek.MONDAY);
    keys.put("array", new byte[] {1, 2});
    keys.put("decimal", new BigDecimal("1.50"));
    keys.put("date", LocalDate.of(2001, 1, 14));
    keys.put("UUID", new UUID(1, 2));
    keys.put("tuple", Tuple2.of("a", 1));
    keys.put("row", Row.of("a"));
    keys.put(
        "row with names",
        RowUtils.createRowWithNamedPositions(
            RowKind.INSERT, new Object[] {"a"}, new LinkedHashMap<>(Map.of("site", 0))));
    keys.put("record", new Route("a", 1, List.of(2L, 3L)));
    keys.put(
        "Avro record",
        new GenericRecordBuilder(SchemaBuilder.record("K").fields().requiredInt("n").endRecord())
            .set("n", 1)
            .build());
    for (var key : keys.entrySet()) {
      pin(
          key.getKey() + " key",
          "fingerprint " + KeyFingerprint.of(key.getValue()) + " of the key");
    }
  }

  @Test
  void samplersThatShareASeedOrAnObject() throws Exception {
    ImmediateFunction<String, Event> shared = coin();
    List<Output<Sampled<Event>>> outputs =
        Stream.generate(Output<Sampled<Event>>::new).limit(4).toList();
    job()
        .finish(
            null,
            events -> {
              KeyedStream<Event, String> keyed = events.keyBy(Event::key);
              outputs.get(0).collect(keyed.process(coin()));
              outputs.get(1).collect(coin().applyTo(keyed));
              outputs.get(2).collect(keyed.process(shared).uid("one"));
              outputs.get(3).collect(keyed.process(shared).uid("two"));
            });
    pin("first sampler of a seed", timesOf(outputs.get(0).drain()));
    pin("second sampler of a seed", timesOf(outputs.get(1).drain()));
    pin("one object, first uid", timesOf(outputs.get(2).drain()));
    pin("one object, second uid", timesOf(outputs.get(3).drain()));
  }

  @Test
  void keysThatExpireAndComeBack() throws Exception {
    pinWithExpiry("keyed sampler", keyed -> keyed.process(coin().withExpiry(ofMillis(5))));
    pinWithExpiry(
        "count window",
        SlidingWindowSampler.<Event>chao(2).overCount(5, 5).withSeed(7).withExpiry(ofMillis(5))
            ::applyTo);
  }

  private static <R> void pinWithExpiry(
      String name, Function<KeyedStream<Event, String>, SingleOutputStreamOperator<R>> sampler)
      throws Exception {
    try (var harness = Harnesses.opened(sampler)) {
      for (Event event : EVENTS) {
        harness.setProcessingTime(event.time() / 500 * 10);
        harness.processElement(event, event.time());
      }
      pin(name + " with expiry", timesOf(harness.extractOutputValues()));
    }
  }

  @Test
  void laterStages() throws Exception {
    SlidingWindowSampler<Event> windows = SlidingWindowSampler.<Event>chao(3).withSeed(7);
    pinLaterStage("immediate", coin()::resample);
    pinLaterStage("deferred", new PivotalSampler<String, Event>().withSeed(7)::resample);
    pinLaterStage("reservoir", new ChaoSampler<String, Event>(5).withSeed(7)::resample);
    pinLaterStage("budget", new BudgetSampler<String, Event>(5, SECOND).withSeed(7)::resample);
    pinLaterStage("before the shuffle", coin()::resampleBeforeShuffle);
    pinLaterStage("time window", windows.over(SECOND, SECOND)::resample);
    pinLaterStage("count window", windows.overCount(20, 20)::resample);
    pinLaterStage(
        "spatial",
        keyed ->
            SpatialSampler.ofSize(SpatialDesign.PTM, Coordinates.of("x", Event::size), 3)
                .withSeed(7)
                .resample(keyed, TumblingEventTimeWindows.of(SECOND)));
  }

  private static <R> void pinLaterStage(
      String name, Function<KeyedStream<Sampled<Event>, String>, DataStream<R>> sampler)
      throws Exception {
    TypeInformation<Sampled<Event>> type = SamplingTypes.sampled(TypeInformation.of(Event.class));
    List<R> results =
        job()
            .parallelism(1)
            .run(
                events ->
                    sampler.apply(
                        events.map(e -> Sampled.of(e, 0.5), type).keyBy(s -> s.value().key())));
    pin("later stage, " + name, timesOf(results));
  }

  @Test
  void subtasksAcrossARescale(@TempDir Path folder) throws Exception {
    List<Sampled<Event>> sample =
        job()
            .runAcrossSavepoints(
                folder,
                events -> coin().applyBeforeShuffle(events.keyBy(Event::time).map(e -> e)).uid("s"),
                1,
                3);
    pin("subtasks across a rescale", timesOf(sample));
  }

  @Test
  void bothLevelsOfAWindow() throws Exception {
    var sampler = SlidingWindowSampler.<Event>chao(3).over(SECOND.multipliedBy(2), SECOND);
    pin("two-level window", timesOf(job().parallelism(1).run(sampler.withSeed(7)::applyToAll)));
  }
}
