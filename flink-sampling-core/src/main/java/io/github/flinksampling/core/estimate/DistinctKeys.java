package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Words;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * The state of a count of keys that were kept whole. A key shows in the sample with the largest of
 * its records' probabilities. Past the limit, a second hash halves the keys as often as it takes,
 * which is one more stage of sampling.
 *
 * <p>The saved words, after the kind: the {@link Tally}; the number of halvings; the number of
 * keys; then each key's hash and probability. The format of 0.2.0 ends there, before the tally's
 * rates.
 */
final class DistinctKeys implements Figure {
  private static final long HALVING_SALT = -3;
  private static final int MOST_HALVINGS = 64;

  private final Tally tally = new Tally();
  private final Map<Long, Double> probabilities = new TreeMap<>();
  private final int limit;
  private int halvings;

  DistinctKeys(int limit) {
    this.limit = limit;
  }

  @Override
  public <T> void add(Question<T> question, Sampled<? extends T> record) {
    Question.checkSame(question.kind == Question.Kind.DISTINCT_KEYS);
    checkCountable(record);
    boolean declared = question.isAlwaysKept(record);
    int passed = question.subsetsPassed(record.value());
    boolean member = passed == question.subsets.size();
    tally.add(member, record);
    tally.kept.add(question, declared, passed, 1);
    if (member) {
      put(record.keyDraws().hash(0), record.probability());
    }
  }

  static void checkCountable(Sampled<?> record) {
    KeyDraws draws = record.keyDraws();
    if (draws.size() != 1 || draws.probability() != record.probability()) {
      throw new InvalidValueException(
          "Distinct keys can be counted only from a sample of whole keys, by one key and salt and"
              + " before any other stage, which could drop all of a key's records.");
    }
  }

  @Override
  public void completeFrom(Figure whole, Question<?> question) {
    tally.completeFrom(((DistinctKeys) whole).tally);
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Question.checkSame(accumulator instanceof DistinctKeys);
    DistinctKeys other = (DistinctKeys) accumulator;
    tally.merge(other.tally);
    halveTo(Math.max(halvings, other.halvings));
    other.probabilities.forEach(this::put);
  }

  @Override
  public Estimate estimate(Question<?> question) {
    Question.checkSame(question.kind == Question.Kind.DISTINCT_KEYS);
    if (tally.allMembersKept() && halvings == 0) {
      return new Intervals(question.confidence, probabilities.size()).exact(probabilities.size());
    }
    Estimator<Boolean> count =
        Estimator.<Boolean>count().where(member -> member).withConfidence(question.confidence);
    Sums keys = new Sums(0, limit);
    probabilities.forEach((key, p) -> keys.add(count, Sampled.of(true, Math.scalb(p, -halvings))));
    if (tally.records > tally.members) {
      // One key at the lowest rate stands for those outside the subset.
      double lowest =
          tally.allCertain() ? 1 : Math.min(tally.largestProbability, 1 / tally.rates.heaviest());
      keys.add(
          count, Sampled.of(false, Math.max(Double.MIN_NORMAL, Math.scalb(lowest, -halvings))));
    }
    return keys.estimate(count);
  }

  private void put(long key, double probability) {
    if (survives(key)) {
      probabilities.merge(key, probability, Math::max);
    }
    while (probabilities.size() > limit) {
      halveTo(halvings + 1);
    }
  }

  private void halveTo(int times) {
    halvings = times;
    probabilities.keySet().removeIf(key -> !survives(key));
  }

  private boolean survives(long key) {
    return Long.numberOfTrailingZeros(Generator.combine(key, HALVING_SALT)) >= halvings;
  }

  @Override
  public void save(LongStream.Builder out) {
    tally.save(out.add(Accumulators.DISTINCT_KEYS));
    out.add(halvings).add(probabilities.size());
    probabilities.forEach((key, probability) -> out.add(key).add(Words.of(probability)));
    tally.saveRates(out);
  }

  static DistinctKeys restore(Words words, boolean withRates) {
    DistinctKeys keys = new DistinctKeys(STORED_LIMIT);
    keys.tally.restore(words);
    keys.halvings = words.nextInt("the number of halvings", 0, MOST_HALVINGS);
    double least = Math.scalb(1 / Terms.LARGEST, keys.halvings);
    for (int left = words.nextInt("the number of keys", 0, STORED_LIMIT); left > 0; left--) {
      keys.probabilities.put(words.nextWord(), words.nextDouble("a key's probability", least, 1));
    }
    if (withRates) {
      keys.tally.restoreRates(words);
    }
    return keys;
  }
}
