package io.github.flinksampling.system;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.ConsistentSampler;
import io.github.flinksampling.operators.CubeSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.SampledStreams;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.system.rig.Sketch;
import io.github.flinksampling.system.rig.Tap;
import io.github.flinksampling.system.rig.Timeline;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Patience;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.types.Row;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ways of putting a sampler into a job that must work, or say why not. */
class WiringTest {
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final SlidingWindowSampler<Event> WINDOWS =
      SlidingWindowSampler.<Event>chao(3).over(SECOND, SECOND);

  private static DataStream<Event> events(StreamExecutionEnvironment env) {
    return Timeline.source(env, "source", new Timeline().records(2, 10, 0));
  }

  private static <K, T> DataStream<Sampled<T>> genericHelper(KeyedStream<T, K> keyed) {
    return keyed.process(new IdsSampler<>(record -> 0.5));
  }

  @Test
  void aGenericHelperIsToldOfApplyTo() {
    var keyed = events(new StreamExecutionEnvironment()).keyBy(Event::key);
    try (Logged logged = new Logged()) {
      keyed.process(new IdsSampler<>(event -> 0.5));
      assertThat(logged.naming("applyTo")).isEmpty();
      genericHelper(keyed);
      assertThat(logged.naming("applyTo")).singleElement().asString().contains("Kryo");
    }
  }

  @Test
  void aTinyPartOfABudgetIsReportedByEachSubtask() throws Exception {
    for (int target : new int[] {7, 8}) {
      try (Logged logged = new Logged()) {
        new Sketch(
                env -> {
                  DataStream<Event> events = events(env).rebalance().map(e -> e).setParallelism(2);
                  new BudgetSampler<>(target, SECOND).applyBeforeShuffle(events);
                  new BudgetSampler<>(10 * target, SECOND)
                      .withCost(e -> 10)
                      .applyBeforeShuffle(events);
                  new BudgetSampler<>(1, SECOND).applyToAll(events);
                })
            .run();
        assertThat(logged.naming("Use applyToAll")).hasSize(target < 8 ? 4 : 0);
      }
    }
  }

  @Test
  void optionsWithoutEffectAreReported() {
    DataStream<Event> events = events(new StreamExecutionEnvironment());
    OutputTag<Event> tag = new OutputTag<>("late", events.getType());
    try (Logged logged = new Logged()) {
      new IdsSampler<>().withExpiry(SECOND).applyBeforeShuffle(events);
      new BudgetSampler<>(1, SECOND).withExpiry(SECOND).applyToAll(events);
      WINDOWS.withLateRecordsTo(tag).applyTo(events.keyBy(Event::key));
      WINDOWS.withLateRecordsTo(tag).overCount(2, 2).applyTo(events.keyBy(Event::key));
      WINDOWS
          .withLateRecordsTo(tag)
          .overProcessingTime(SECOND, SECOND)
          .applyTo(events.keyBy(Event::key));
      assertThat(logged.naming("withExpiry(..) has no effect")).hasSize(2);
      assertThat(logged.naming("withLateRecordsTo(..) has no effect")).hasSize(2);
    }
  }

  @Test
  void rowsThatLoseTheirUnitAreReportedOnce() throws Exception {
    try (Logged logged = new Logged()) {
      runToRows(events -> new IdsSampler<String, Event>(e -> 1).applyTo(events.keyBy(Event::key)));
      assertThat(logged.naming("drops the unit")).isEmpty();
      runToRows(events -> ConsistentSampler.keepWhole(Event::key, 1).applyTo(events));
      assertThat(logged.naming("drops the unit")).hasSize(1);
    }
  }

  private static void runToRows(Function<DataStream<Event>, DataStream<Sampled<Event>>> sampler)
      throws Exception {
    Tap<Row> tap = new Tap<>();
    new Sketch(env -> tap.on(SampledStreams.toRows(sampler.apply(events(env)))))
        .set("parallelism.default", 1)
        .run();
    assertThat(tap.values()).hasSize(20);
  }

  /** The anonymous classes refer to this test, which cannot be serialized. */
  @Test
  void closuresAreCleaned() throws Exception {
    Supplier<Inclusion<Event>> half =
        () ->
            new Inclusion<>() {
              @Override
              public double probabilityOf(Event event) {
                return 0.5;
              }
            };
    Supplier<Measure<Event>> one =
        () ->
            new Measure<>() {
              @Override
              public double of(Event event) {
                return 1;
              }
            };
    Tap<Sampled<Event>> single = new Tap<>();
    Tap<Sample<Event>> whole = new Tap<>();
    new Sketch(
            env -> {
              var keyed = events(env).keyBy(Event::key);
              single.on(
                  keyed
                      .process(new IdsSampler<>(half.get()))
                      .union(
                          keyed.process(
                              new PivotalSampler<>(Inclusion.proportionalTo(one.get(), 0.5))))
                      .union(
                          keyed.process(
                              new CubeSampler<>(half.get(), BalancingVariables.of("x", one.get()))))
                      .union(keyed.process(new BudgetSampler<>(100, SECOND, one.get()))));
              whole.on(
                  keyed
                      .process(new ChaoSampler<>(2, one.get()))
                      .union(
                          SpatialSampler.of(
                                  SpatialDesign.PTM, Coordinates.of("x", one.get()), half.get())
                              .applyTo(keyed, TumblingEventTimeWindows.of(SECOND))));
              SlidingWindowSampler.balanced(2, one.get(), BalancingVariables.of("x", one.get()))
                  .over(SECOND, SECOND)
                  .applyTo(keyed);
            })
        .run();
    assertThat(single.values()).hasSize(50);
    assertThat(whole.values()).map(Sample::size).containsExactlyInAnyOrder(2, 2, 5, 5);
  }

  @Test
  void asyncStateIsRefusedWhileTheJobIsBuilt() throws Exception {
    Assumptions.assumeFalse(
        EnvironmentInformation.getVersion().startsWith("1."), "It is new in Flink 2");
    List<Consumer<KeyedStream<Event, String>>> samplers =
        List.of(
            keyed -> keyed.process(new IdsSampler<>()),
            keyed -> keyed.process(new ChaoSampler<>(2)),
            new IdsSampler<String, Event>()::applyTo,
            new BudgetSampler<String, Event>(1, SECOND)::applyTo,
            new PivotalSampler<String, Event>()::applyTo,
            WINDOWS::applyTo,
            keyed ->
                SpatialSampler.ofSize(SpatialDesign.PTM, Coordinates.of("x", Event::size), 1)
                    .applyTo(keyed, TumblingEventTimeWindows.of(SECOND)));
    for (var sampler : samplers) {
      StreamExecutionEnvironment env = new StreamExecutionEnvironment();
      var keyed = events(env).keyBy(Event::key);
      KeyedStream.class.getMethod("enableAsyncState").invoke(keyed);
      assertThatThrownBy(
              () -> {
                sampler.accept(keyed);
                env.getStreamGraph();
              })
          .hasMessageContaining("async state");
    }
  }

  @Tag("slow")
  @Test
  void aSavepointIsTakenAfterPartOfAChainedSourceHasFinished(@TempDir Path folder)
      throws Exception {
    Timeline[] subtasks = {new Timeline(), new Timeline().records(1, 3, 0).watermark(0).pause()};
    // With one key group for each subtask, and the one key in the second's.
    KeySelector<Event, Integer> key =
        event ->
            IntStream.range(0, 100)
                .filter(k -> KeyGroupRangeAssignment.assignKeyToParallelOperator(k, 12, 2) == 1)
                .findFirst()
                .orElseThrow();
    Tap<Sample<Event>> tap = new Tap<>();
    Sketch sketch =
        new Sketch(
                env -> {
                  var keyed =
                      DataStreamUtils.reinterpretAsKeyedStream(
                          Timeline.source(env, "source", subtasks), key, Types.INT);
                  Duration day = Duration.ofDays(1);
                  keyed.process(new IdsSampler<>().withSeed(1).withExpiry(ofMillis(1))).uid("ids");
                  keyed.process(new PivotalSampler<>().withSeed(1).withExpiry(day)).uid("pivotal");
                  WINDOWS.applyTo(keyed).uid("time");
                  WINDOWS.overCount(2, 2).withExpiry(day).applyTo(keyed).uid("count");
                  tap.on(new ChaoSampler<Integer, Event>(5).applyTo(keyed).uid("chao"));
                })
            .set("execution.checkpointing.interval", "50ms");
    JobID job = sketch.start();
    Cluster.awaitPause(job, () -> subtasks[1].isPaused() && haveTheFirstSubtasksFinished(job));
    String savepoint =
        Patience.await(
            Cluster.get()
                .triggerSavepoint(
                    job, folder.toUri().toString(), false, SavepointFormatType.CANONICAL));
    Patience.await(Cluster.get().cancelJob(job));
    Patience.await(Cluster.get().requestJobResult(job));

    subtasks[1].resume();
    sketch.set("execution.state-recovery.path", savepoint).run();
    assertThat(tap.values()).map(Sample::count).containsExactly(3L);
  }

  private static boolean haveTheFirstSubtasksFinished(JobID job) throws Exception {
    for (var vertex : Cluster.get().getExecutionGraph(job).get().getVerticesTopologically()) {
      if (vertex.getParallelism() == 2
          && vertex.getTaskVertices()[0].getExecutionState() != ExecutionState.FINISHED) {
        return false;
      }
    }
    return true;
  }

  @Test
  void aUidHashServesBothLevels() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    env.getConfig().disableAutoGeneratedUIDs();
    WINDOWS.applyToAll(events(env)).setUidHash("0123456789abcdef0123456789abcdef");
    assertThat(env.getStreamGraph().getJobGraph().getVertices()).hasSize(2);
  }

  @Test
  void aTwoLevelWindowTakesTheTypeOfItsKey() throws Exception {
    Tap<WindowSample<Tuple2<String, Integer>, Event>> tap = new Tap<>();
    new Sketch(
            env ->
                tap.on(
                    WINDOWS.applyBeforeShuffle(
                        events(env),
                        e -> Tuple2.of(e.key(), 7),
                        Types.TUPLE(Types.STRING, Types.INT))))
        .run();
    assertThat(tap.values())
        .map(WindowSample::key)
        .containsExactlyInAnyOrder(Tuple2.of("key0", 7), Tuple2.of("key1", 7));
  }

  @Test
  void aUnionIsSampledAtItsGreatestParallelism() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment().setParallelism(2);
    DataStream<Event> small = events(env);
    DataStream<Event> big = small.map(event -> event).setParallelism(4);
    assertThat(new IdsSampler<>().applyBeforeShuffle(small.union(big)).getParallelism())
        .isEqualTo(4);
    assertThat(
            new IdsSampler<>().applyBeforeShuffle(small.union(small.union(big))).getParallelism())
        .isEqualTo(4);
    assertThat(
            new IdsSampler<>().applyBeforeShuffle(small.union(small.rebalance())).getParallelism())
        .isEqualTo(2);
  }
}
