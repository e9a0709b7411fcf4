package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Selects with one {@link Ids} for each rule, so that each rule's count is tight. The words are the
 * generator of their seeds, then their {@link NamedWords}.
 */
final class IdsPerRule<T> implements RuleEngine.Ruled<T> {
  private final RuleRates<T> rates;
  private final Map<String, ImmediateSampler> byName = new LinkedHashMap<>();
  private List<String> names = List.of();
  private @Nullable ImmediateSampler[] byPosition = {};

  /** Null until the first draw, whose earlier probability goes into the seed. */
  private @Nullable Generator seeds;

  IdsPerRule(RuleRates<T> rates, long[] saved) {
    this.rates = rates;
    if (saved.length > 0) {
      Words words = new Words(saved);
      seeds = words.nextGenerator();
      NamedWords.read(words)
          .forEach((name, state) -> byName.put(name, ImmediateMethod.IDS.resume(state)));
    }
  }

  @Override
  public void follow(Rules rules, SamplingMetrics metrics) {
    rates.follow(rules, metrics);
    names = Stream.of(rules.rules).map(rule -> rule.name).collect(Collectors.toList());
    byName.keySet().retainAll(Set.copyOf(names));
    byPosition = names.stream().map(byName::get).toArray(ImmediateSampler[]::new);
  }

  @Override
  public @Nullable Sampled<T> offer(
      T record, double prior, KeyDraws draws, SubtaskEngine.Host host) {
    double probability = rates.probabilityOf(record, host);
    if (probability < 1 && (probability == 0 || !sampler(prior, host).offer(probability))) {
      return null;
    }
    rates.selected();
    return Sampled.after(prior, draws, record, probability);
  }

  private ImmediateSampler sampler(double prior, SubtaskEngine.Host host) {
    ImmediateSampler sampler = byPosition[rates.position()];
    if (sampler == null) {
      seeds = seeds == null ? Generator.seeded(host.newSeed(prior)) : seeds;
      sampler = new Ids(seeds.nextLong());
      byPosition[rates.position()] = sampler;
      byName.put(names.get(rates.position()), sampler);
    }
    return sampler;
  }

  @Override
  public long[] samplerWords() {
    if (seeds == null) {
      return KeyState.NO_WORDS;
    }
    Map<String, long[]> states = new LinkedHashMap<>();
    byName.forEach((name, sampler) -> states.put(name, ImmediateMethod.IDS.save(sampler)));
    return NamedWords.write(states, LongStream.builder().add(seeds.state()));
  }

  @Override
  public long[] rateWords() {
    return rates.save();
  }
}
