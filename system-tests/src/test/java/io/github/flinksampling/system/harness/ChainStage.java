package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.operators.BalancedSampler;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.ChaoSampler;
import io.github.flinksampling.operators.ConsistentSampler;
import io.github.flinksampling.operators.CubeSampler;
import io.github.flinksampling.operators.DealingSampler;
import io.github.flinksampling.operators.DeferredFunction;
import io.github.flinksampling.operators.FullerSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.ImmediateFunction;
import io.github.flinksampling.operators.OpenTelemetrySampler;
import io.github.flinksampling.operators.OsodSampler;
import io.github.flinksampling.operators.PivotalReservoirSampler;
import io.github.flinksampling.operators.PivotalSampler;
import io.github.flinksampling.operators.PoissonSampler;
import io.github.flinksampling.operators.ReservoirFunction;
import io.github.flinksampling.operators.RuleSampler;
import io.github.flinksampling.operators.SpatialSampler;
import io.github.flinksampling.operators.SystematicSampler;
import io.github.flinksampling.operators.TailSampler;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.time.Duration;
import java.util.Random;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;

/**
 * One sampler of a chain, with its settings.
 *
 * @param position 0 for the first stage
 * @param arriving about how many records of a run reach it
 * @param rate about what share of them it keeps
 * @param variant chooses among a method's forms
 */
record ChainStage(
    Method method,
    int position,
    double arriving,
    double rate,
    Favours favours,
    Key key,
    int variant,
    long seed) {
  static final BalancingVariables<Visit> MEASURES = BalancingVariables.of("value", Visit::value);
  static final Duration HALF_LIFE = Duration.ofSeconds(12);

  private static final Dimensions<Visit> BY =
      Dimensions.of("site", Visit::site).and("kind", Visit::kind).and("error", Visit::error);
  private static final Duration RUN = Duration.ofMillis(Visit.SPACING);

  enum Method {
    BEFORE_PARSING,
    IDS,
    FULLER,
    SYSTEMATIC,
    POISSON,
    BEFORE_SHUFFLE,
    PIVOTAL,
    OSOD,
    CUBE,
    RESERVOIR,
    HALF_LIFE,
    BUDGET,
    DEALING,
    RULES,
    WHOLE_USERS,
    WHOLE_TRACES,
    OPEN_TELEMETRY,
    TAIL,
    WINDOW,
    ROLL_UP,
    SPATIAL
  }

  enum Favours {
    NONE,
    LARGE,
    ERRORS
  }

  /** Each run has keys of its own, and so new draws. */
  enum Key {
    ONE(1),
    SITE(Visit.SITES),
    KIND(3),

    /** So small that a key's first draws matter. */
    USER(Visit.PER_RUN / 4);

    final int count;

    Key(int count) {
      this.count = count;
    }

    Long of(Visit visit) {
      return switch (this) {
        case ONE -> (long) visit.run();
        case SITE -> 10L * visit.run() + visit.site();
        case KIND -> 10L * visit.run() + visit.kind();
        case USER -> visit.user();
      };
    }
  }

  static ChainStage drawn(Random random, int position, double arriving, long seed) {
    return new ChainStage(
        Chain.oneOf(random, Method.values()),
        position,
        arriving,
        Chain.oneOf(random, 0.3, 0.5, 0.5, 0.85),
        Chain.oneOf(random, Favours.values()),
        Chain.oneOf(random, Key.values()),
        random.nextInt(6),
        seed);
  }

  DataStream<Sampled<Visit>> addTo(Feed feed) {
    return switch (method) {
      case BEFORE_PARSING -> throw new IllegalStateException("It is part of a job's source");
      case IDS -> keyed(feed, new IdsSampler<>(inclusion()));
      case FULLER -> keyed(feed, new FullerSampler<>(inclusion()));
      case SYSTEMATIC -> keyed(feed, new SystematicSampler<>(inclusion()));
      case POISSON -> keyed(feed, new PoissonSampler<>(inclusion()));
      case BEFORE_SHUFFLE -> beforeShuffle(feed);
      case PIVOTAL -> deferred(feed, new PivotalSampler<>(inclusion()));
      case OSOD -> deferred(feed, new OsodSampler<>(inclusion()));
      case CUBE -> deferred(feed, new CubeSampler<>(inclusion(), MEASURES));
      case RESERVOIR -> reservoir(feed, reservoir(variant % 3));
      case HALF_LIFE -> reservoir(feed, reservoir(variant % 2).withHalfLife(HALF_LIFE));
      case BUDGET -> budget(feed);
      case DEALING -> dealing(feed);
      case RULES -> rules(feed);
      case WHOLE_USERS -> whole(feed, Visit::user);
      case WHOLE_TRACES -> whole(feed, Visit::trace);
      case OPEN_TELEMETRY -> openTelemetry(feed);
      case TAIL -> tail(feed);
      case WINDOW -> window(feed);
      case ROLL_UP -> rollUp(feed);
      case SPATIAL -> spatial(feed);
    };
  }

  ChainStage withSeed(long changed) {
    return new ChainStage(method, position, arriving, rate, favours, key, variant, changed);
  }

  /** Then the seed is its salt. */
  boolean goesByHash() {
    return method == Method.WHOLE_USERS || method == Method.WHOLE_TRACES;
  }

  /** Whether each value of the key had a sampler of its own, which {@code stratifiedBy} asks. */
  boolean hasStrata() {
    return switch (method) {
      case IDS, FULLER, PIVOTAL, OSOD, CUBE, RESERVOIR, WINDOW, ROLL_UP, SPATIAL -> true;
      default -> false;
    };
  }

  /** Whether a run is one sampler's, in order, which {@code Variance.DIFFERENCE} asks. */
  boolean isOneSequence() {
    return key == Key.ONE && method == Method.IDS;
  }

  private Inclusion<Visit> inclusion() {
    double share = rate;
    return switch (favours) {
      case NONE -> visit -> share;
      case LARGE -> visit -> Math.min(1, share * (0.5 + visit.size() / 2));
      case ERRORS -> visit -> visit.error() ? 1 : share;
    };
  }

  private Measure<Visit> weight() {
    return switch (favours) {
      case NONE -> visit -> 1;
      case LARGE -> visit -> 1 + visit.size();
      case ERRORS -> visit -> visit.error() ? 5 : 1;
    };
  }

  private int kept() {
    return (int) (arriving * rate);
  }

  private int keptOfAKey() {
    return Math.max(2, kept() / key.count);
  }

  /** It holds a whole run, however long the earlier stages have held that. */
  private Duration period() {
    return RUN.dividedBy(4 >> position);
  }

  private DataStream<Sampled<Visit>> keyed(Feed feed, ImmediateFunction<Long, Visit> sampler) {
    ImmediateFunction<Long, Visit> seeded = sampler.withSeed(seed);
    return feed.keyedInto(key::of, seeded::applyTo, seeded::resample);
  }

  private DataStream<Sampled<Visit>> beforeShuffle(Feed feed) {
    ImmediateFunction<Long, Visit> ids = new IdsSampler<>(inclusion()).withSeed(seed);
    KeySelector<Visit, Long> by = key::of;
    return variant % 2 == 0
        ? feed.into(ids::applyBeforeShuffle, ids::resampleBeforeShuffle)
        : feed.into(
            all -> ids.applyBeforeShuffle(all, by),
            sample -> ids.resampleBeforeShuffle(sample, kept -> by.getKey(kept.value())));
  }

  private DataStream<Sampled<Visit>> deferred(Feed feed, DeferredFunction<Long, Visit> sampler) {
    DeferredFunction<Long, Visit> seeded =
        sampler.withSeed(seed).withMaxDelay(Duration.ofSeconds(4));
    return feed.keyedInto(key::of, seeded::applyTo, seeded::resample);
  }

  private ReservoirFunction<Long, Visit> reservoir(int form) {
    int size = keptOfAKey();
    return switch (form) {
      case 0 -> new ChaoSampler<>(size, weight());
      case 1 -> new PivotalReservoirSampler<>(size, weight());
      default -> new BalancedSampler<>(size, weight(), MEASURES);
    };
  }

  private DataStream<Sampled<Visit>> reservoir(Feed feed, ReservoirFunction<Long, Visit> sampler) {
    ReservoirFunction<Long, Visit> seeded = sampler.withSeed(seed).withPeriod(period());
    return Feed.recordsOf(feed.keyedInto(key::of, seeded::applyTo, seeded::resample));
  }

  private DataStream<Sampled<Visit>> budget(Feed feed) {
    long target = variant % 3 == 0 ? kept() / Visit.SITES : kept();
    BudgetSampler<Long, Visit> budget = new BudgetSampler<>(target, RUN, weight()).withSeed(seed);
    return switch (variant % 3) {
      case 0 -> feed.keyedInto(visit -> (long) visit.site(), budget::applyTo, budget::resample);
      case 1 -> feed.into(budget::applyBeforeShuffle, budget::resampleBeforeShuffle);
      default -> {
        BudgetSampler<Long, Visit> shared = budget.sharedBetween((Visit visit) -> visit.site());
        yield feed.into(shared::applyToAll, shared::resampleAll);
      }
    };
  }

  private DataStream<Sampled<Visit>> dealing(Feed feed) {
    DealingSampler<Visit> dealer =
        switch (variant % 3) {
          case 0 -> DealingSampler.atRate(rate, BY, MEASURES).withSeed(seed);
          case 1 -> DealingSampler.of(inclusion(), BY, MEASURES).withSeed(seed);
          default -> DealingSampler.withinBudget(kept(), RUN, BY, MEASURES).withSeed(seed);
        };
    return variant < 3
        ? feed.into(dealer::applyBeforeShuffle, dealer::resampleBeforeShuffle)
        : feed.into(dealer::applyToAll, dealer::resampleAll);
  }

  private DataStream<Sampled<Visit>> rules(Feed feed) {
    Rule.Builder errors = Rule.named("errors").where("error", "true");
    Rules rules =
        Rules.of(
            favours == Favours.ERRORS ? errors.keepAll() : errors.keepAllUpTo(kept() / 12, RUN),
            Rule.named("first kind").where("kind", "0").withinBudget(kept() / 3, RUN),
            Rule.named("rest").atRate(rate));
    RuleSampler<Visit> plain = RuleSampler.of(BY, rules).withSeed(seed);
    RuleSampler<Visit> sampler = variant < 4 ? plain : plain.withDealing(MEASURES);
    return feed.into(sampler::applyBeforeShuffle, sampler::resampleBeforeShuffle);
  }

  private DataStream<Sampled<Visit>> whole(Feed feed, KeySelector<Visit, Long> whole) {
    ConsistentSampler<Visit> sampler =
        (variant < 4
                ? ConsistentSampler.keepWhole(whole, rate)
                : ConsistentSampler.keepWhole(whole, inclusion()))
            .withSalt(Long.toString(seed));
    return feed.into(sampler::applyTo, sampler::resample);
  }

  private DataStream<Sampled<Visit>> openTelemetry(Feed feed) {
    OpenTelemetrySampler<Visit> sampler =
        OpenTelemetrySampler.of(Visit::traceId, Visit::traceState, Visit::withTraceState, rate);
    return feed.into(sampler::applyTo, sampler::resample);
  }

  /** The wait is shorter than some traces. */
  private DataStream<Sampled<Visit>> tail(Feed feed) {
    long target = variant < 3 ? (long) (kept() / Visit.PER_TRACE) : kept();
    TailSampler<Visit> traces =
        TailSampler.<Visit>withinBudget(
                target, RUN, Visit::trace, Visit::error, Duration.ofSeconds(2))
            .withExpiry(Duration.ofMinutes(1))
            .withSeed(seed);
    TailSampler<Visit> sampler = variant < 3 ? traces : traces.withCost(span -> 1);
    return feed.into(sampler::applyTo, sampler::resample);
  }

  private SlidingWindowSampler<Visit> windows() {
    int size = keptOfAKey();
    return switch (variant % 3) {
      case 0 -> SlidingWindowSampler.pivotal(size, weight()).withSeed(seed);
      case 1 -> SlidingWindowSampler.chao(size, weight()).withSeed(seed);
      default -> SlidingWindowSampler.balanced(size, weight(), MEASURES).withSeed(seed);
    };
  }

  private DataStream<WindowSample<Long, Visit>> inWindows(
      Feed feed, Duration size, Duration slide) {
    SlidingWindowSampler<Visit> sampler = windows().over(size, slide);
    KeySelector<Visit, Long> by = key::of;
    return variant < 3
        ? feed.keyedInto(by, sampler::applyTo, sampler::resample)
        : feed.into(
            all -> sampler.applyBeforeShuffle(all, by, Types.LONG),
            sample ->
                sampler.resampleBeforeShuffle(sample, kept -> by.getKey(kept.value()), Types.LONG));
  }

  private DataStream<Sampled<Visit>> window(Feed feed) {
    return ofWholeRuns(inWindows(feed, period(), period().dividedBy(2)));
  }

  private DataStream<Sampled<Visit>> rollUp(Feed feed) {
    Duration part = Duration.ofSeconds(30);
    return ofWholeRuns(windows().over(period(), period()).rollUp(inWindows(feed, part, part)));
  }

  private static DataStream<Sampled<Visit>> ofWholeRuns(
      DataStream<WindowSample<Long, Visit>> windows) {
    return windows
        .filter(window -> window.start() % Visit.SPACING == 0)
        .flatMap((window, out) -> window.sample().forEach(out::collect), Feed.SAMPLED);
  }

  private DataStream<Sampled<Visit>> spatial(Feed feed) {
    Coordinates<Visit> place =
        Coordinates.<Visit>of("east", visit -> visit.time() % Visit.SPACING / (double) Visit.SPAN)
            .and("north", visit -> visit.user() * 0x1p-64);
    SpatialDesign design = SpatialDesign.values()[variant];
    SpatialSampler<Visit> sampler =
        (position % 2 == 0
                ? SpatialSampler.of(design, place, inclusion())
                : SpatialSampler.ofSize(design, place, keptOfAKey(), weight()))
            .withSeed(seed);
    TumblingEventTimeWindows windows = TumblingEventTimeWindows.of(period());
    return Feed.recordsOf(
        feed.keyedInto(
            key::of,
            all -> sampler.applyTo(all, windows),
            sample -> sampler.resample(sample, windows)));
  }

  @Override
  public String toString() {
    return "%s/%d(%s, %s, key %s, seed %d)".formatted(method, variant, rate, favours, key, seed);
  }
}
