package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.cli.embedded.Line;
import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.Frame;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ConsistentSampler;
import io.github.flinksampling.operators.CubeSampler;
import io.github.flinksampling.operators.DealingSampler;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.FullerSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.ImmediateFunction;
import io.github.flinksampling.operators.OsodSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.PoissonSampler;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.operators.SystematicSampler;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.SlidingEventTimeWindows;

/** Turns the options of {@code sample} into a Flink job. */
final class SampleJob {
  /** Without {@code --time} all rows have the time 0, so any window holds the whole file. */
  private static final Duration WHOLE_FILE = Duration.ofDays(1);

  private final Table file;
  private final SampleOptions options;
  private final Survey survey;
  private final OutputRows layout;
  private final long seed;
  private final Duration window;
  private final Duration slide;

  SampleJob(Table file, SampleOptions options, Survey survey, OutputRows layout) {
    this.file = file;
    this.options = options;
    this.survey = survey;
    this.layout = layout;
    this.seed =
        options.seed == null
            ? Generator.randomSeed()
            : Seeds.ofFile(options.seed, survey.stageSalt());
    this.window = Objects.requireNonNullElse(options.window, WHOLE_FILE);
    this.slide = Objects.requireNonNullElse(options.slide, window);
  }

  /** The selected rows, in no particular order. */
  DataStream<Line> addTo(StreamExecutionEnvironment job) {
    DataStream<Unit> units =
        job.createInput(new UnitSource(file, options), TypeInformation.of(Unit.class))
            .setParallelism(1)
            .assignTimestampsAndWatermarks(Watermarks.laggingBy(survey.disorder()))
            .setParallelism(1);
    if (options.keepWhole != null) {
      return layout.ofRecords(
          ConsistentSampler.keepWhole(Unit::key, inclusion())
              .withSalt(options.salt)
              .applyTo(units));
    }
    if (options.shareBetween != null) {
      return layout.ofRecords(budget().sharedBetween(Unit::key).applyToAll(units));
    }
    KeyedStream<Unit, String> keyed = units.keyBy(Unit::key);
    return switch (options.method) {
      case IDS, DEVILLE ->
          options.target == null
              ? apply(new IdsSampler<>(inclusion()), keyed)
              : layout.ofRecords(budget().applyTo(keyed));
      case DEALING -> layout.ofAllStages(dealing().withSeed(seed).resampleAll(asSample(units)));
      case FULLER -> apply(new FullerSampler<>(inclusion()), keyed);
      case SYSTEMATIC -> apply(new SystematicSampler<>(inclusion()), keyed);
      case POISSON -> apply(new PoissonSampler<>(inclusion()), keyed);
      case OSOD -> apply(new OsodSampler<>(inclusion()), keyed);
      case CUBE -> apply(new CubeSampler<>(inclusion(), balance()), keyed);
      case PIVOTAL ->
          options.size == null
              ? apply(new PivotalSampler<>(inclusion()), keyed)
              : apply(SlidingWindowSampler.pivotal(size(), Unit::measure), keyed);
      case CHAO -> apply(SlidingWindowSampler.chao(size(), Unit::measure), keyed);
      case BALANCED ->
          apply(SlidingWindowSampler.balanced(size(), Unit::measure, balance()), keyed);
      case PTM -> apply(SpatialDesign.PTM, keyed);
      case GRTS -> apply(SpatialDesign.GRTS, keyed);
      case LPM1 -> apply(SpatialDesign.LPM1, keyed);
      case LPM2 -> apply(SpatialDesign.LPM2, keyed);
      case MAXIMUM_ENTROPY ->
          layout.ofFrames(
              MaximumEntropyWindows.sample(
                  keyed.window(SlidingEventTimeWindows.of(window, slide)),
                  file.name(),
                  size(),
                  seed),
              window.toMillis());
    };
  }

  private DataStream<Line> apply(
      ImmediateFunction<String, Unit> sampler, KeyedStream<Unit, String> keyed) {
    return layout.ofRecords(sampler.withSeed(seed).applyTo(keyed));
  }

  private DataStream<Line> apply(
      DeferredFunction<String, Unit> sampler, KeyedStream<Unit, String> keyed) {
    return layout.ofRecords(sampler.withSeed(seed).applyTo(keyed));
  }

  private DataStream<Line> apply(
      SlidingWindowSampler<Unit> sampler, KeyedStream<Unit, String> keyed) {
    return layout.ofWindows(sampler.over(window, slide).withSeed(seed).applyTo(keyed));
  }

  private DataStream<Line> apply(SpatialDesign design, KeyedStream<Unit, String> keyed) {
    Coordinates<Unit> place =
        Coordinates.of(options.coordinates[0], variable(0))
            .and(options.coordinates[1], variable(1));
    SpatialSampler<Unit> sampler =
        options.size == null
            ? SpatialSampler.of(design, place, inclusion())
            : SpatialSampler.ofSize(design, place, size(), Unit::measure);
    // A file ends, so only the heap needs to limit a frame.
    return layout.ofFrames(
        sampler
            .withMaxFrame(Frame.MAX_RECORDS)
            .withSeed(seed)
            .applyTo(keyed, SlidingEventTimeWindows.of(window, slide)),
        window.toMillis());
  }

  private BudgetSampler<String, Unit> budget() {
    long target = Objects.requireNonNull(options.target);
    BudgetSampler<String, Unit> sampler =
        new BudgetSampler<>(target, Objects.requireNonNull(options.per), Unit::measure);
    return (options.cost == null ? sampler : sampler.withCost(variable(0))).withSeed(seed);
  }

  private DealingSampler<Unit> dealing() {
    int groups = options.groupBy == null ? 0 : file.indexesOf(options.groupBy).size();
    if (groups > Limits.MAX_DIMENSIONS) {
      throw new FileException(
          file.name(), "--group-by takes at most " + Limits.MAX_DIMENSIONS + " columns");
    }
    Dimensions<Unit> by = Dimensions.none();
    for (int i = 0; i < groups; i++) {
      by = by.and("group " + i, variable(options.balance.length + i)::of);
    }
    if (options.target != null) {
      return DealingSampler.withinBudget(
          options.target, Objects.requireNonNull(options.per), by, balance());
    }
    return options.rate == null
        ? DealingSampler.of(inclusion(), by, balance())
        : DealingSampler.atRate(options.rate, by, balance());
  }

  /** A dealer balances what the rows stand for, so it must see their earlier probabilities. */
  private static DataStream<Sampled<Unit>> asSample(DataStream<Unit> units) {
    return units
        .map(Unit::afterEarlierStages, SamplingTypes.sampled(units.getType()))
        .setParallelism(1);
  }

  private int size() {
    return Objects.requireNonNull(options.size);
  }

  private Inclusion<Unit> inclusion() {
    Double rate = options.rate;
    if (rate != null) {
      return unit -> rate;
    }
    return options.tau == null
        ? Unit::measure
        : Inclusion.proportionalTo(Unit::measure, options.tau);
  }

  private BalancingVariables<Unit> balance() {
    BalancingVariables<Unit> variables = BalancingVariables.none();
    for (int i = 0; i < options.balance.length; i++) {
      variables = variables.and(options.balance[i], variable(i));
    }
    return variables;
  }

  private static Measure<Unit> variable(int index) {
    return unit -> unit.variables()[index];
  }
}
