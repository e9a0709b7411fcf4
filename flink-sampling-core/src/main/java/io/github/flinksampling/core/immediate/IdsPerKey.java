package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One {@link Ids} for each key, in bounded memory. Past the limit, the key that has been idle
 * longest is forgotten. That depends on no decision, so probabilities stay exact; the key's count
 * can only stray by one more record. Not thread-safe.
 */
@Internal
public final class IdsPerKey {
  private final Map<Long, Ids> samplers = new LinkedHashMap<>(16, 0.75f, true);
  private final int mostKeys;
  private final Generator seeds;

  public IdsPerKey(int mostKeys, long seed) {
    this.mostKeys = (int) Checks.inRange("The number of keys", mostKeys, 1, Integer.MAX_VALUE);
    seeds = Generator.seeded(seed);
  }

  /** Whether the record is selected. The key is any number that tells it from other keys. */
  public boolean offer(long key, double probability) {
    Checks.probability(probability);
    Ids sampler = samplers.get(key);
    if (sampler == null) {
      if (samplers.size() == mostKeys) {
        samplers.remove(samplers.keySet().iterator().next());
      }
      sampler = new Ids(seeds.nextLong());
      samplers.put(key, sampler);
    }
    return sampler.offer(probability);
  }
}
