package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * One immediate sampler for each key, in bounded memory. A key is remembered at least until {@code
 * mostKeys} others have come after it, and at most twice as many are held. Forgetting depends on no
 * decision, so probabilities stay exact; the key's count only gains another rounding. Not
 * thread-safe.
 *
 * <p>The saved words are the generator of seeds, the numbers of recent and of older keys, and then
 * each of those keys with its sampler's words.
 */
@Internal
public final class SamplersPerKey {
  public static final int DEFAULT_KEYS = 100_000;
  private static final int MAX_KEYS = 10_000_000;
  private static final int HEADER_WORDS = 3;

  private final ImmediateMethod method;
  private final int mostKeys;
  private final Generator seeds;
  private final IntConsumer forgotten;

  // Two generations, so that a record of a known key writes nothing to keep an order of use.
  private SamplerTable recent = new SamplerTable();
  private SamplerTable older = new SamplerTable();

  /** How many of the older keys are among the recent ones too. */
  private int renewed;

  /** Tells {@code forgotten} how many keys it has forgotten, whenever it has. */
  public SamplersPerKey(ImmediateMethod method, int mostKeys, long seed, IntConsumer forgotten) {
    this(method, mostKeys, Generator.seeded(seed), forgotten);
  }

  private SamplersPerKey(
      ImmediateMethod method, int mostKeys, Generator seeds, IntConsumer forgotten) {
    this.method = method;
    this.mostKeys = checkedKeys(mostKeys);
    this.seeds = seeds;
    this.forgotten = forgotten;
  }

  public static int checkedKeys(int mostKeys) {
    return (int) Checks.inRange("The number of keys to remember", mostKeys, 1, MAX_KEYS);
  }

  /** Whether the record is selected. The key is any number that tells it from other keys. */
  public boolean offer(long key, double probability) {
    Checks.probability(probability);
    ImmediateSampler sampler = recent.get(key);
    return (sampler == null ? admit(key) : sampler).offer(probability);
  }

  private ImmediateSampler admit(long key) {
    ImmediateSampler known = older.get(key);
    ImmediateSampler sampler = known == null ? method.start(seeds.nextLong()) : known;
    renewed += known == null ? 0 : 1;
    if (recent.size() == mostKeys) {
      forgotten.accept(older.size() - renewed);
      older = recent;
      recent = older.emptyLike();
      renewed = 0;
    }
    recent.add(key, sampler);
    return sampler;
  }

  public long[] save() {
    int olderOnly = older.size() - renewed;
    LongBuffer out =
        LongBuffer.allocate(HEADER_WORDS + (recent.size() + olderOnly) * (1 + wordsOf(method)));
    out.put(seeds.state()).put(recent.size()).put(olderOnly);
    recent.forEach((sampler, key) -> out.put(key).put(method.save(sampler)));
    older.forEach(
        (sampler, key) -> {
          if (recent.get(key) == null) {
            out.put(key).put(method.save(sampler));
          }
        });
    return out.array();
  }

  /** Continues saved samplers. Under a lower limit than before, it forgets those beyond it. */
  public static SamplersPerKey resume(
      ImmediateMethod method, int mostKeys, long[] saved, IntConsumer forgotten) {
    Words words = new Words(saved);
    SamplersPerKey samplers =
        new SamplersPerKey(method, mostKeys, words.nextGenerator(), forgotten);
    int recentKeys = words.nextInt("the number of recent keys", 0, MAX_KEYS);
    int olderKeys = words.nextInt("the number of older keys", 0, MAX_KEYS);
    samplers.restore(words, recentKeys, samplers.recent);
    samplers.restore(words, olderKeys, samplers.older);
    words.end();
    return samplers;
  }

  /** How many keys some saved words hold. */
  public static int keysIn(ImmediateMethod method, long[] saved) {
    return Math.max(0, saved.length - HEADER_WORDS) / (1 + wordsOf(method));
  }

  /** The saved words of at most so many keys, the recent ones first. */
  public static long[] trimmed(ImmediateMethod method, long[] saved, int mostKeys) {
    int keys = Math.min(mostKeys, keysIn(method, saved));
    long[] kept = Arrays.copyOf(saved, HEADER_WORDS + keys * (1 + wordsOf(method)));
    kept[1] = Math.min(kept[1], keys);
    kept[2] = keys - kept[1];
    return kept;
  }

  private void restore(Words words, int keys, SamplerTable table) {
    long[] own = new long[wordsOf(method)];
    for (int i = 0; i < keys; i++) {
      long key = words.nextWord();
      for (int word = 0; word < own.length; word++) {
        own[word] = words.nextWord();
      }
      if (recent.get(key) != null || older.get(key) != null) {
        throw new CorruptStateException("a key has two samplers");
      }
      if (i < mostKeys) {
        table.add(key, method.resume(own));
      }
    }
    forgotten.accept(keys - table.size());
  }

  private static int wordsOf(ImmediateMethod method) {
    return method.save(method.start(0)).length;
  }
}
