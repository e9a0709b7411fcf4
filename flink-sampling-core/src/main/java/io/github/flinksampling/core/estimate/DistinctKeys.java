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
 * keys; then each key's hash and probability.
 */
final class DistinctKeys implements EstimateAccumulator {
  static final long TAG = -3;
  private static final int MOST_HALVINGS = 64;

  private final Tally tally = new Tally();
  private final Map<Long, Double> probabilities = new TreeMap<>();
  private final int limit;
  private int halvings;

  DistinctKeys(int limit) {
    this.limit = limit;
  }

  @Override
  public <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    Estimator.checkSameQuestion(estimator.kind() == Estimator.Kind.DISTINCT_KEYS);
    KeyDraws draws = record.keyDraws();
    if (draws.size() != 1 || draws.probability() != record.probability()) {
      throw new InvalidValueException(
          "Distinct keys can be counted only from a sample of whole keys, by one key and salt and"
              + " before any other stage, which could drop all of a key's records.");
    }
    boolean member = estimator.contains(record.value());
    tally.add(member, record.probability());
    if (member) {
      put(draws.hash(0), record.probability());
    }
  }

  @Override
  public void skip(double probability) {
    tally.add(false, probability);
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Estimator.checkSameQuestion(accumulator instanceof DistinctKeys);
    DistinctKeys other = (DistinctKeys) accumulator;
    tally.merge(other.tally);
    halveTo(Math.max(halvings, other.halvings));
    other.probabilities.forEach(this::put);
  }

  @Override
  public Estimate estimate(Estimator<?> estimator) {
    Estimator.checkSameQuestion(estimator.kind() == Estimator.Kind.DISTINCT_KEYS);
    Estimator<Object> count = Estimator.count().withConfidence(estimator.confidence());
    Sums keys = new Sums(0, limit);
    probabilities.forEach((key, p) -> keys.add(count, Sampled.of(key, Math.scalb(p, -halvings))));
    if (tally.records > 0) {
      keys.skip(tally.allCertain() ? 1 : tally.largestProbability);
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
    return Long.numberOfTrailingZeros(Generator.combine(key, TAG)) >= halvings;
  }

  @Override
  public long[] save() {
    LongStream.Builder out = LongStream.builder().add(TAG);
    tally.save(out);
    out.add(halvings).add(probabilities.size());
    probabilities.forEach((key, probability) -> out.add(key).add(Words.of(probability)));
    return out.build().toArray();
  }

  static DistinctKeys restore(Words words) {
    DistinctKeys keys = new DistinctKeys(STORED_LIMIT);
    keys.tally.restore(words);
    keys.halvings = words.nextInt("the number of halvings", 0, MOST_HALVINGS);
    double least = Math.scalb(1 / Terms.LARGEST, keys.halvings);
    for (int left = words.nextInt("the number of keys", 0, STORED_LIMIT); left > 0; left--) {
      keys.probabilities.put(words.nextWord(), words.nextDouble("a key's probability", least, 1));
    }
    return keys;
  }
}
