package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.Dealer;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.dealing.DealingRate;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Selects with one {@link Dealer} for all rules, and has its words. */
final class DealingByRules<T> implements RuleEngine.Ruled<T> {
  private final RuleRates<T> rates;
  private final Dimensions<? super T> dimensions;
  private final BalancingVariables<? super T> measures;

  /** Null until the first record, whose earlier probability goes into the seed. */
  private @Nullable Dealer<T> dealer;

  /** Of the record at hand. */
  private SubtaskEngine.@Nullable Host host;

  private long evictions;

  DealingByRules(
      RuleRates<T> rates,
      Dimensions<? super T> dimensions,
      BalancingVariables<? super T> measures,
      long[] saved) {
    this.rates = rates;
    this.dimensions = dimensions;
    this.measures = measures;
    dealer = saved.length == 0 ? null : newDealer(0).resume(saved);
  }

  private Dealer<T> newDealer(long seed) {
    return new Dealer<>(DealingRate.exactly(new ByRules()), dimensions, measures, seed);
  }

  @Override
  public void follow(Rules rules, SamplingMetrics metrics) {
    rates.follow(rules, metrics);
  }

  @Override
  public @Nullable Sampled<T> offer(
      T record, double prior, KeyDraws draws, SubtaskEngine.Host recordHost) {
    host = recordHost;
    if (dealer == null) {
      dealer = newDealer(recordHost.newSeed(prior));
    }
    Sampled<T> kept = dealer.offer(record, recordHost.orderInTime(), prior, draws);
    if (kept != null) {
      rates.selected();
    }
    evictions = DealingEngine.countEvictions(dealer, evictions, recordHost.runtime().metrics);
    return kept;
  }

  @Override
  public long[] samplerWords() {
    return dealer == null ? KeyState.NO_WORDS : dealer.save();
  }

  @Override
  public long[] rateWords() {
    return rates.save();
  }

  /** The dealer asks for the rate once it has checked the measures, so a bad record costs none. */
  private final class ByRules implements Inclusion<T> {
    private static final long serialVersionUID = 1L;

    @Override
    public double probabilityOf(T record) {
      return rates.probabilityOf(record, Objects.requireNonNull(host));
    }
  }
}
