package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.immediate.Dealer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.dealing.DealingRate;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.runtime.UserFunctions;
import io.github.flinksampling.internal.stored.KeyState;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Deals a subtask's records. The words are those of {@link Dealer}, and of its {@link Budget}. */
@Internal
public final class DealingEngine<T> extends SubtaskEngine<T> {
  private static final long serialVersionUID = 1L;
  static final String EVICTIONS = "evictions";

  private final Dimensions<? super T> by;
  private final BalancingVariables<? super T> measures;

  /** Null for a budget. */
  private final @Nullable Inclusion<? super T> inclusion;

  private final boolean byWeight;
  private final long target;
  private final Duration period;

  private DealingEngine(
      Dimensions<? super T> by,
      BalancingVariables<? super T> measures,
      @Nullable Inclusion<? super T> inclusion,
      boolean byWeight,
      long target,
      Duration period) {
    // The signature names no setting: under others, a dealer or a budget adapts or starts afresh.
    super(
        "dealing",
        UserFunctions.cleaned(by, "dimensions"),
        UserFunctions.cleaned(measures, "measures"),
        inclusion);
    Dealer.checked(measures);
    this.by = by;
    this.measures = measures;
    this.inclusion = inclusion;
    this.byWeight = byWeight;
    this.target = target;
    this.period = period;
  }

  /** By weight, the inclusion gives rates about which the probabilities vary. */
  public DealingEngine(
      Dimensions<? super T> by,
      BalancingVariables<? super T> measures,
      Inclusion<? super T> inclusion,
      boolean byWeight) {
    this(by, measures, inclusion, byWeight, 0, Duration.ZERO);
  }

  /** Within a budget. */
  public DealingEngine(
      Dimensions<? super T> by,
      BalancingVariables<? super T> measures,
      long target,
      Duration period) {
    this(by, measures, null, true, target, period);
  }

  /** The same for a narrower class of records. */
  public <U extends T> DealingEngine<U> narrowed() {
    return new DealingEngine<U>(by, measures, inclusion, byWeight, target, period);
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.counter(EVICTIONS);
    if (inclusion == null) {
      metrics.reportBudget();
    }
  }

  @Override
  public Subtask<T> load(long[] samplerWords, long[] rateWords, int subtasks) {
    return new Dealing(samplerWords, rateWords, subtasks);
  }

  /** A dealer is large, and all that ending it costs is a fraction of a row in each group. */
  @Override
  public List<long[]> toPark(List<long[]> spare, SamplingMetrics metrics) {
    return List.of();
  }

  /** Adds those past the counted ones to the metric, and returns their number in all. */
  static long countEvictions(Dealer<?> dealer, long counted, SamplingMetrics metrics) {
    long evictions = dealer.evictions();
    if (evictions > counted) {
      metrics.counter(EVICTIONS).inc(evictions - counted);
    }
    return evictions;
  }

  private final class Dealing implements Subtask<T> {
    private final BudgetReport report;
    private final @Nullable Budget budget;

    /** Null until the first record, whose earlier probability goes into the seed. */
    private @Nullable Dealer<T> dealer;

    private long evictions;

    Dealing(long[] dealerWords, long[] budgetWords, int subtasks) {
      report = new BudgetReport(target, subtasks);
      if (inclusion != null) {
        budget = null;
      } else if (budgetWords.length == 0) {
        budget = new Budget(report.targetOfPart(), period);
      } else {
        budget = Budget.resume(report.targetOfPart(), period, budgetWords);
      }
      dealer = dealerWords.length == 0 ? null : newDealer(0).resume(dealerWords);
    }

    private Dealer<T> newDealer(long seed) {
      DealingRate<T> rate;
      if (inclusion == null) {
        rate = DealingRate.within(Objects.requireNonNull(budget));
      } else {
        rate = byWeight ? DealingRate.around(inclusion) : DealingRate.exactly(inclusion);
      }
      return new Dealer<>(rate, by, measures, seed);
    }

    @Override
    public @Nullable Sampled<T> offer(T record, double prior, KeyDraws draws, Host host) {
      if (dealer == null) {
        dealer = newDealer(host.newSeed(prior));
      }
      Sampled<T> kept =
          dealer.offer(record, budget == null ? host.orderInTime() : host.now(), prior, draws);
      double probability = dealer.lastProbability();
      SamplingMetrics metrics = host.runtime().metrics;
      metrics.offered(probability);
      if (kept != null) {
        metrics.selected();
      }
      if (budget != null) {
        report.add(probability, budget.overspent(), budget.isTooSmall(), metrics);
      }
      evictions = countEvictions(dealer, evictions, metrics);
      return kept;
    }

    @Override
    public long[] samplerWords() {
      return dealer == null ? KeyState.NO_WORDS : dealer.save();
    }

    @Override
    public long[] rateWords() {
      return budget == null ? KeyState.NO_WORDS : budget.save();
    }
  }
}
