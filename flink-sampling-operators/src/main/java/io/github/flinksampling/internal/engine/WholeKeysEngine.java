package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.internal.EvenDraws;
import io.github.flinksampling.core.internal.HeavyKey;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import org.apache.flink.api.java.functions.KeySelector;
import org.jspecify.annotations.Nullable;

/** Keeps whole keys, and warns of keys that would make the estimates wrong. */
@Internal
public final class WholeKeysEngine<T> extends HashEngine<T> {
  private static final long serialVersionUID = 1L;

  private final WholeKeys keys;
  private final KeySelector<? super T, ?> key;
  private final Inclusion<? super T> inclusion;

  private transient HeavyKey heavy;
  private transient EvenDraws draws;
  private transient long emptyKey;

  public WholeKeysEngine(
      WholeKeys keys, KeySelector<? super T, ?> key, Inclusion<? super T> inclusion) {
    super(key, inclusion);
    this.keys = keys;
    this.key = key;
    this.inclusion = inclusion;
  }

  @Initializer
  @Override
  public void addMetrics(SamplingMetrics metrics) {
    heavy = new HeavyKey();
    draws = new EvenDraws();
    emptyKey = keys.hashOf("");
    metrics.gauge("largestKeyShare", heavy::largestShare);
  }

  @Override
  public @Nullable Sampled<T> offer(T record, @Nullable Sampled<T> earlier, SamplingMetrics metrics)
      throws Exception {
    return offerKey(record, key.getKey(record), earlier, metrics);
  }

  /** The same for a caller that has the record's key. */
  public @Nullable Sampled<T> offerKey(
      T record, @Nullable Object itsKey, @Nullable Sampled<T> earlier, SamplingMetrics metrics) {
    double probability = inclusion.probabilityOf(record);
    long hash = keys.hashOf(itsKey);
    Sampled<T> kept = WholeKeys.sampleByHash(record, hash, probability).orElse(null);
    metrics.offered(probability);
    boolean uncertain = probability > 0 && probability < 1;
    if ((heavy.add(hash) || hash == emptyKey) && uncertain) {
      metrics.warnOnce(
          "A key is empty, or has a fifth of the records or more. Its records all go or all stay, so"
              + " estimates can be far outside their intervals. If it stands for no key,"
              + " give each such record a key of its own, such as its id or UUID.randomUUID(). If it"
              + " is a real key, give it the probability 1. See the metric sampling.largestKeyShare.");
    }
    boolean known = earlier != null && earlier.keyDraws().has(hash);
    if (uncertain && !known && draws.add(hash, WholeKeys.drawOf(hash))) {
      metrics.warnOnce(
          "This stage keeps far more keys than its rate, or fewer, so estimates will be wrong. An"
              + " earlier stage has kept them by the same salt, and their unit was lost. Rebuild the"
              + " records with Sampled.of(value, probability, unit) and call resample(..), or give"
              + " this stage another salt.");
    }
    return kept;
  }
}
