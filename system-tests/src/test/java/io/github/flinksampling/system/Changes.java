package io.github.flinksampling.system;

import static io.github.flinksampling.system.rig.Catalogue.PLACE;
import static io.github.flinksampling.system.rig.Catalogue.VARIABLES;
import static io.github.flinksampling.system.rig.Catalogue.WEIGHT;
import static io.github.flinksampling.system.rig.Wirings.keyed;
import static io.github.flinksampling.system.rig.Wirings.spreadById;
import static java.time.Duration.ofSeconds;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Measure;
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
import io.github.flinksampling.operators.OsodSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.PoissonSampler;
import io.github.flinksampling.operators.RuleSampler;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.operators.TailSampler;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject.Wiring;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;

/**
 * The rows of the table of changes in docs/reference/restores.md, each with the jobs before and
 * after.
 */
final class Changes {
  /** The savepoint is taken after 400 s, in the middle of such a window. */
  private static final Duration WINDOW = ofSeconds(270);

  private static final Inclusion<Reading> LOW = reading -> 0.25;
  private static final Inclusion<Reading> HIGH = reading -> 0.3 + 0.4 * reading.north;
  private static final Measure<Reading> NEAR_ONE = reading -> 0.5 + reading.north;
  private static final Measure<Reading> NEAR_TWO = reading -> 1.5 + reading.east;
  private static final BalancingVariables<Reading> EAST =
      BalancingVariables.of("east", reading -> reading.east);
  private static final BalancingVariables<Reading> NORTH =
      BalancingVariables.of("north", reading -> reading.north);

  /** {@code row} is the first cell of the table's row. */
  record Change(String row, String operator, Wiring before, Wiring after) {
    @Override
    public String toString() {
      return row + ": " + operator;
    }
  }

  private Changes() {}

  static List<Change> unbiased() {
    return Stream.of(ofRatesAndSeeds(), ofOtherSettings()).flatMap(List::stream).toList();
  }

  static List<Change> refused() {
    String size = "Size of a reservoir or of a window's sample";
    String method = "Method";
    String halfLife = "Half-life, or whether there is one";
    String windows = "Size, slide, offset or clock of sliding windows";
    Wiring window = keyed(window(2, WEIGHT, 1)::applyTo);
    SlidingWindowSampler<Reading> pivotal = SlidingWindowSampler.pivotal(2, WEIGHT);
    return List.of(
        new Change(size, "chao", chao(2, WEIGHT, 1), chao(3, WEIGHT, 1)),
        new Change(size, "balanced", balanced(3, EAST), balanced(2, EAST)),
        new Change(size, "window", window, keyed(window(3, WEIGHT, 1)::applyTo)),
        new Change(method, "ids to fuller", ids(LOW, 1), keyed(new FullerSampler<>(LOW)::applyTo)),
        new Change(method, "ids to budget", ids(LOW, 1), budget(2, WINDOW)),
        new Change(method, "pivotal to osod", pivotal(LOW, 1), osod(OsodWindow.shortest(), LOW)),
        new Change(method, "chao to balanced", chao(2, WEIGHT, 1), balanced(2, EAST)),
        new Change(method, "chao to window", chao(2, WEIGHT, 1), window),
        new Change(
            method, "pivotal to spatial", pivotal(LOW, 1), spatial(SpatialDesign.PTM, 2, WINDOW)),
        new Change(method, "spatial to window", spatial(SpatialDesign.PTM, 2, WINDOW), window),
        new Change(
            method,
            "window",
            window,
            keyed(SlidingWindowSampler.chao(2, WEIGHT).over(WINDOW, WINDOW)::applyTo)),
        new Change(
            method,
            "unkeyed",
            unkeyedIds(LOW, 1),
            spreadById(new PoissonSampler<>(LOW)::applyBeforeShuffle)),
        new Change(halfLife, "added", chao(2, WEIGHT, 1), decayed(WINDOW)),
        new Change(halfLife, "changed", decayed(WINDOW), decayed(ofSeconds(1))),
        new Change("Number of balancing variables", "cube", cube(LOW, EAST), cube(LOW, VARIABLES)),
        new Change(
            "Number of balancing variables", "balanced", balanced(2, VARIABLES), balanced(2, EAST)),
        new Change(
            windows, "size", window, keyed(pivotal.over(WINDOW.multipliedBy(2), WINDOW)::applyTo)),
        new Change(
            windows, "slide", window, keyed(pivotal.over(WINDOW, WINDOW.dividedBy(2))::applyTo)),
        new Change(
            windows, "offset", window, keyed(pivotal.over(WINDOW, WINDOW, ofSeconds(1))::applyTo)),
        new Change(
            windows, "clock", window, keyed(pivotal.overProcessingTime(WINDOW, WINDOW)::applyTo)),
        new Change(
            windows,
            "count",
            keyed(pivotal.overCount(50, 10)::applyTo),
            keyed(pivotal.overCount(60, 10)::applyTo)));
  }

  /** Operators whose state belongs to subtasks. The test changes the parallelism. */
  static List<Change> ofParallelism() {
    return List.of(
        unchanged("unkeyed ids", unkeyedIds(LOW, 1)),
        unchanged("unkeyed budget", unkeyedBudget(3_000)),
        unchanged(
            "dealing",
            spreadById(
                DealingSampler.of(LOW, Dimensions.of("key", reading -> reading.key), VARIABLES)
                        .withSeed(1)
                    ::applyBeforeShuffle)),
        unchanged(
            "rules",
            spreadById(
                RuleSampler.of(Dimensions.<Reading>none(), Rules.of(Rule.named("all").atRate(0.25)))
                        .withSeed(1)
                    ::applyBeforeShuffle)),
        unchanged(
            "tail",
            (readings, uid) ->
                TailSampler.withinBudget(
                        150,
                        ofSeconds(10),
                        (Reading r) -> r.id / 2,
                        r -> r.size == 1,
                        ofSeconds(20))
                    .withSeed(1)
                    .applyTo(readings)
                    .uid(uid)),
        unchanged("two-level", twoLevel()));
  }

  static Wiring pivotal(Inclusion<Reading> inclusion, long seed) {
    return keyed(new PivotalSampler<>(inclusion).withSeed(seed)::applyTo);
  }

  private static List<Change> ofRatesAndSeeds() {
    String rate = "Rate, or the function that gives probabilities";
    String weights = "Function that gives weights";
    return List.of(
        new Change(rate, "ids", ids(LOW, 1), ids(HIGH, 1)),
        new Change(rate, "unkeyed ids", unkeyedIds(HIGH, 1), unkeyedIds(LOW, 1)),
        new Change(rate, "pivotal", pivotal(LOW, 1), pivotal(HIGH, 1)),
        new Change(
            rate, "osod", osod(OsodWindow.shortest(), HIGH), osod(OsodWindow.shortest(), LOW)),
        new Change(rate, "cube", cube(LOW, EAST), cube(HIGH, EAST)),
        new Change(weights, "chao", chao(2, NEAR_ONE, 1), chao(2, NEAR_TWO, 1)),
        new Change(
            weights,
            "window",
            keyed(window(1, NEAR_TWO, 1)::applyTo),
            keyed(window(1, NEAR_ONE, 1)::applyTo)),
        new Change("Seed", "ids", ids(LOW, 1), ids(LOW, 2)),
        new Change("Seed", "unkeyed ids", unkeyedIds(LOW, 1), unkeyedIds(LOW, 2)),
        new Change("Seed", "pivotal", pivotal(LOW, 1), pivotal(LOW, 2)),
        new Change("Seed", "chao", chao(2, NEAR_ONE, 1), chao(2, NEAR_ONE, 2)),
        new Change(
            "Seed",
            "window",
            keyed(window(1, NEAR_ONE, 1)::applyTo),
            keyed(window(1, NEAR_ONE, 2)::applyTo)));
  }

  private static List<Change> ofOtherSettings() {
    String budget = "Target or period of a budget";
    String times = "Maximum delay or expiry";
    String spatial = "Size, design, variables or windows of a spatial sampler";
    String shuffle = "From after the shuffle to before it, or back";
    DeferredFunction<Integer, Reading> pivotal = new PivotalSampler<>(LOW).withSeed(1);
    Wiring delayed = keyed(pivotal.withMaxDelay(WINDOW)::applyTo);
    Wiring window = keyed(window(1, NEAR_ONE, 1)::applyTo);
    return List.of(
        new Change(budget, "keyed", budget(1, WINDOW), budget(2, WINDOW.multipliedBy(2))),
        new Change(budget, "unkeyed", unkeyedBudget(2_000), unkeyedBudget(4_000)),
        new Change(times, "delay added", pivotal(LOW, 1), delayed),
        new Change(
            times, "delay shortened", delayed, keyed(pivotal.withMaxDelay(ofSeconds(50))::applyTo)),
        new Change(times, "delay removed", delayed, pivotal(LOW, 1)),
        new Change(
            times,
            "expiry added",
            pivotal(LOW, 1),
            keyed(pivotal.withExpiry(Catalogue.EXPIRY)::applyTo)),
        new Change(
            times,
            "expiry removed",
            keyed(pivotal.withExpiry(Catalogue.EXPIRY)::applyTo),
            pivotal(LOW, 1)),
        new Change(
            "Look-ahead of OSOD",
            "osod",
            osod(OsodWindow.atLeast(8), LOW),
            osod(OsodWindow.shortest(), LOW)),
        new Change(
            "Balancing variables, as many as before", "cube", cube(LOW, EAST), cube(LOW, NORTH)),
        new Change(
            "Balancing variables, as many as before",
            "balanced",
            balanced(2, EAST),
            balanced(2, NORTH)),
        new Change(
            spatial,
            "size and design",
            spatial(SpatialDesign.PTM, 2, WINDOW),
            spatial(SpatialDesign.LPM2, 1, WINDOW)),
        new Change(
            spatial,
            "windows",
            spatial(SpatialDesign.PTM, 1, WINDOW),
            spatial(SpatialDesign.PTM, 1, WINDOW.multipliedBy(2))),
        new Change(spatial, "variables", localCube(EAST), localCube(VARIABLES)),
        new Change(shuffle, "ids", ids(LOW, 1), unkeyedIds(LOW, 1)),
        new Change(shuffle, "unkeyed ids", unkeyedIds(LOW, 1), ids(LOW, 1)),
        new Change(shuffle, "window", window, twoLevel()),
        new Change(shuffle, "two-level", twoLevel(), window));
  }

  private static Change unchanged(String operator, Wiring wiring) {
    return new Change("Parallelism", operator, wiring, wiring);
  }

  private static Wiring ids(Inclusion<Reading> inclusion, long seed) {
    return keyed(new IdsSampler<>(inclusion).withSeed(seed)::applyTo);
  }

  private static Wiring unkeyedIds(Inclusion<Reading> inclusion, long seed) {
    return spreadById(new IdsSampler<>(inclusion).withSeed(seed)::applyBeforeShuffle);
  }

  private static Wiring osod(OsodWindow window, Inclusion<Reading> inclusion) {
    return keyed(new OsodSampler<>(window, inclusion).withSeed(1)::applyTo);
  }

  private static Wiring cube(Inclusion<Reading> inclusion, BalancingVariables<Reading> variables) {
    return keyed(new CubeSampler<>(inclusion, variables).withSeed(1)::applyTo);
  }

  private static Wiring chao(int size, Measure<Reading> weight, long seed) {
    return keyed(new ChaoSampler<>(size, weight).withSeed(seed)::applyTo);
  }

  private static Wiring decayed(Duration halfLife) {
    return keyed(new ChaoSampler<>(2, WEIGHT).withHalfLife(halfLife)::applyTo);
  }

  private static Wiring balanced(int size, BalancingVariables<Reading> variables) {
    return keyed(new BalancedSampler<>(size, NEAR_ONE, variables).withSeed(1)::applyTo);
  }

  private static Wiring budget(long target, Duration period) {
    return keyed(new BudgetSampler<>(target, period, NEAR_ONE).withSeed(1)::applyTo);
  }

  private static Wiring unkeyedBudget(long target) {
    return spreadById(
        new BudgetSampler<>(target, WINDOW.dividedBy(3), NEAR_ONE).withSeed(1)::applyBeforeShuffle);
  }

  private static Wiring localCube(BalancingVariables<Reading> variables) {
    return keyed(
        stream ->
            SpatialSampler.ofSize(SpatialDesign.LOCAL_CUBE, PLACE, 2)
                .balancedOn(variables)
                .withSeed(1)
                .applyTo(stream, TumblingEventTimeWindows.of(WINDOW)));
  }

  private static Wiring spatial(SpatialDesign design, int size, Duration window) {
    return keyed(
        stream ->
            SpatialSampler.ofSize(design, PLACE, size)
                .withSeed(1)
                .applyTo(stream, TumblingEventTimeWindows.of(window)));
  }

  private static SlidingWindowSampler<Reading> window(
      int size, Measure<Reading> weight, long seed) {
    return SlidingWindowSampler.pivotal(size, weight).over(WINDOW, WINDOW).withSeed(seed);
  }

  private static Wiring twoLevel() {
    return spreadById(
        stream -> window(1, NEAR_ONE, 1).applyBeforeShuffle(stream, reading -> reading.key));
  }
}
