package io.github.flinksampling.system.harness;

import static io.github.flinksampling.system.rig.Catalogue.WEIGHT;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.deferred.OsodWindow;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.operators.BalancedSampler;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.CubeSampler;
import io.github.flinksampling.operators.DealingSampler;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.FullerSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.ImmediateFunction;
import io.github.flinksampling.operators.OsodSampler;
import io.github.flinksampling.operators.PivotalReservoirSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.PoissonSampler;
import io.github.flinksampling.operators.ReservoirFunction;
import io.github.flinksampling.operators.RuleSampler;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.operators.SystematicSampler;
import io.github.flinksampling.operators.TailSampler;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.Wirings;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.util.OutputTag;

/**
 * Every operator, set up to keep all that it sees, so that its output lists the records. The
 * deferred ones hold each record, and lose it with a probability of 10^-12.
 */
record Census(String name, Kind kind, Subject.Wiring wiring) {
  static final long WINDOW = 100;
  static final OutputTag<Reading> LATE = new OutputTag<>("late", Reading.type());
  static final OutputTag<Reading> INVALID = new OutputTag<>("invalid", Reading.type());

  private static final int ROOM = 100_000;
  private static final Duration SPAN = Duration.ofMillis(WINDOW);
  private static final Inclusion<Reading> CERTAIN = reading -> reading.size;
  private static final Inclusion<Reading> NEARLY = reading -> reading.size * (1 - 1e-12);

  /** What the model expects of an operator. */
  enum Kind {
    /** Emits each record at once, with its own timestamp. */
    ON_ARRIVAL,
    /** Emits records or windows of records later, never behind its watermark. */
    HOLDING,
    /** The same, also beside a stream that goes on while its input is idle. */
    HOLDING_THROUGH_IDLENESS,
    /** And each record that came on time keeps its timestamp. */
    KEEPING_TIMESTAMPS,
    /** Emits one sample for each key. */
    RESERVOIR,
    /** Emits all that a key has seen up to the end of each period. */
    PERIODIC,
    EVENT_WINDOWS,
    /** Its late records are only counted, so it may keep some that the keyed form would not. */
    EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT
  }

  private static List<Census> onArrival() {
    List<Census> all = new ArrayList<>();
    List<ImmediateFunction<Integer, Reading>> immediate =
        List.of(
            new IdsSampler<>(CERTAIN),
            new FullerSampler<>(CERTAIN),
            new SystematicSampler<>(CERTAIN),
            new PoissonSampler<>(CERTAIN));
    for (var sampler : immediate) {
      all.add(
          keyed(
              nameOf(sampler),
              Kind.ON_ARRIVAL,
              in -> sampler.withInvalidRecordsTo(INVALID).applyTo(in)));
    }
    var budget =
        new BudgetSampler<Integer, Reading>(ROOM, SPAN, WEIGHT)
            .<Integer, Reading>withInvalidRecordsTo(INVALID);
    all.add(keyed("budget", Kind.ON_ARRIVAL, budget::applyTo));
    all.add(
        new Census(
            "budget before the shuffle",
            Kind.ON_ARRIVAL,
            (in, uid) -> budget.applyBeforeShuffle(in)));
    all.add(
        new Census(
            "dealing before the shuffle",
            Kind.ON_ARRIVAL,
            (in, uid) ->
                DealingSampler.of(NEARLY, Dimensions.of("key", r -> r.key), Catalogue.VARIABLES)
                    .withInvalidRecordsTo(INVALID)
                    .applyBeforeShuffle(in)));
    Rules rules =
        Rules.of(
            Rule.named("cap").where("key", "0").keepAllUpTo(ROOM, SPAN),
            Rule.named("budget").where("key", "1").withinBudget(ROOM, SPAN),
            Rule.named("share").where("key", "2", "3").atRate(1 - 1e-12));
    all.add(
        new Census(
            "rules",
            Kind.ON_ARRIVAL,
            (in, uid) ->
                RuleSampler.of(Dimensions.of("key", (Reading r) -> r.key), rules)
                    .applyBeforeShuffle(in)));
    all.add(
        new Census(
            "ids before the shuffle",
            Kind.ON_ARRIVAL,
            (in, uid) -> immediate.get(0).withInvalidRecordsTo(INVALID).applyBeforeShuffle(in)));
    all.add(
        new Census(
            "ids per key before the shuffle",
            Kind.ON_ARRIVAL,
            (in, uid) ->
                immediate
                    .get(0)
                    .withInvalidRecordsTo(INVALID)
                    .applyBeforeShuffle(in, r -> r.key, 2)));
    return all;
  }

  static List<Census> all() {
    List<Census> all = new ArrayList<>(windows());
    all.addAll(onArrival());
    List<DeferredFunction<Integer, Reading>> deferred =
        List.of(
            new PivotalSampler<>(NEARLY),
            new OsodSampler<>(OsodWindow.atLeast(3), NEARLY),
            new CubeSampler<>(NEARLY, Catalogue.VARIABLES));
    for (var plain : deferred) {
      DeferredFunction<Integer, Reading> sampler = plain.withSeed(1).withInvalidRecordsTo(INVALID);
      String name = nameOf(sampler);
      all.add(
          keyed(
              name + " in process",
              Kind.HOLDING,
              in -> in.process(sampler.withSeed(1), SamplingTypes.sampled(Reading.type()))));
      all.add(
          keyed(
              name + " in process with a delay",
              Kind.HOLDING,
              in -> in.process(sampler.withMaxDelay(SPAN), SamplingTypes.sampled(Reading.type()))));
      all.add(keyed(name, Kind.HOLDING_THROUGH_IDLENESS, sampler::applyTo));
      all.add(
          keyed(
              name + " with a delay",
              Kind.KEEPING_TIMESTAMPS,
              sampler.withMaxDelay(SPAN)::applyTo));
    }
    TailSampler<Reading> tail =
        TailSampler.withinBudget(
                ROOM,
                SPAN,
                (Reading r) -> Double.isNaN(r.size) ? null : r.key,
                r -> r.id % 7 == 0,
                SPAN)
            .withExpiry(SPAN)
            .withInvalidRecordsTo(INVALID);
    all.add(new Census("tail", Kind.HOLDING, (in, uid) -> tail.applyTo(in)));
    all.add(
        new Census(
            "tail by the clock", Kind.HOLDING, (in, uid) -> tail.inProcessingTime().applyTo(in)));
    addReservoir(all, "chao", () -> new ChaoSampler<>(ROOM, WEIGHT));
    addReservoir(all, "pivotal reservoir", () -> new PivotalReservoirSampler<>(ROOM, WEIGHT));
    addReservoir(
        all, "half-life", () -> new ChaoSampler<>(ROOM, WEIGHT).withHalfLife(Duration.ofMillis(1)));
    addReservoir(all, "balanced", () -> new BalancedSampler<>(ROOM, WEIGHT, Catalogue.VARIABLES));
    return all;
  }

  private static void addReservoir(
      List<Census> all, String name, Supplier<ReservoirFunction<Integer, Reading>> plain) {
    Supplier<ReservoirFunction<Integer, Reading>> sampler =
        () -> plain.get().withInvalidRecordsTo(INVALID);
    all.add(keyed(name, Kind.RESERVOIR, in -> sampler.get().applyTo(in)));
    all.add(
        keyed(
            name + " with a period",
            Kind.PERIODIC,
            in -> sampler.get().withPeriod(SPAN).applyTo(in)));
    all.add(
        keyed(
            name + " in process with a period",
            Kind.PERIODIC,
            in ->
                in.process(sampler.get().withPeriod(SPAN), SamplingTypes.sample(Reading.type()))));
  }

  private static List<Census> windows() {
    var any = SlidingWindowSampler.chao(ROOM, WEIGHT).withInvalidRecordsTo(INVALID);
    var timed = any.over(SPAN, SPAN);
    return List.of(
        keyed("event-time windows", Kind.EVENT_WINDOWS, timed.withLateRecordsTo(LATE)::applyTo),
        new Census(
            "two levels",
            Kind.EVENT_WINDOWS,
            (in, uid) -> timed.withLateRecordsTo(LATE).applyBeforeShuffle(in, r -> r.key)),
        new Census(
            "two levels without a side output",
            Kind.EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT,
            (in, uid) -> timed.applyBeforeShuffle(in, r -> r.key)),
        keyed(
            "count windows",
            Kind.HOLDING,
            any.overCount(3, 3).withExpiry(Catalogue.EXPIRY)::applyTo),
        keyed(
            "processing-time windows",
            Kind.HOLDING,
            any.overProcessingTime(Catalogue.EXPIRY, Catalogue.EXPIRY)::applyTo),
        keyed(
            "spatial",
            Kind.EVENT_WINDOWS,
            in ->
                SpatialSampler.ofSize(SpatialDesign.PTM, Catalogue.PLACE, ROOM, WEIGHT)
                    .withInvalidRecordsTo(INVALID)
                    .withLateRecordsTo(LATE)
                    .applyToWindows(in, TumblingEventTimeWindows.of(SPAN))));
  }

  private static Census keyed(
      String name,
      Kind kind,
      Function<KeyedStream<Reading, Integer>, SingleOutputStreamOperator<?>> operator) {
    return new Census(name, kind, Wirings.keyed(operator));
  }

  private static String nameOf(Object sampler) {
    return sampler.getClass().getSimpleName();
  }

  /** A plain process function takes the final watermark for the end, and it closes time windows. */
  boolean emitsAtTheFinalWatermark() {
    return isPlainFunction()
        || kind == Kind.EVENT_WINDOWS
        || kind == Kind.EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT;
  }

  boolean isPlainFunction() {
    return name.contains(" in process");
  }

  boolean hasLiveNeighbour() {
    return kind == Kind.HOLDING_THROUGH_IDLENESS || kind == Kind.KEEPING_TIMESTAMPS;
  }

  @Override
  public String toString() {
    return name;
  }
}
