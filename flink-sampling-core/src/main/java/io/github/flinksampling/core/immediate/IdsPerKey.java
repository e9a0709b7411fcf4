package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One {@link Ids} for each key, in bounded memory. A key is remembered at least until {@code
 * mostKeys} others have come after it, and at most twice as many are held. Forgetting depends on no
 * decision, so probabilities stay exact; the key's count can only stray by one more record. Not
 * thread-safe.
 */
@Internal
public final class IdsPerKey {
  private final int mostKeys;
  private final Generator seeds;

  // Two generations, so that a record of a known key writes nothing to keep an order of use.
  private Table recent = new Table(Table.FIRST_CAPACITY);
  private Table older = new Table(Table.FIRST_CAPACITY);

  public IdsPerKey(int mostKeys, long seed) {
    this.mostKeys = (int) Checks.inRange("The number of keys", mostKeys, 1, 1 << 28);
    seeds = Generator.seeded(seed);
  }

  /** Whether the record is selected. The key is any number that tells it from other keys. */
  public boolean offer(long key, double probability) {
    Checks.probability(probability);
    Ids sampler = recent.get(key);
    return (sampler == null ? admit(key) : sampler).offer(probability);
  }

  private Ids admit(long key) {
    Ids known = older.get(key);
    Ids sampler = known == null ? new Ids(seeds.nextLong()) : known;
    if (recent.size == mostKeys) {
      older = recent;
      recent = new Table(older.keys.length);
    }
    recent = recent.with(key, sampler);
    return sampler;
  }

  /** Open addressing, at most half full. A HashMap would box the key of every record. */
  private static final class Table {
    static final int FIRST_CAPACITY = 16;

    final long[] keys;
    final @Nullable Ids[] samplers;
    int size;

    Table(int capacity) {
      keys = new long[capacity];
      samplers = new Ids[capacity];
    }

    @Nullable Ids get(long key) {
      return samplers[slotOf(key)];
    }

    /** This table, or a larger one, with a key that it did not have. */
    Table with(long key, Ids sampler) {
      Table table = 2 * size < keys.length ? this : doubled();
      int slot = table.slotOf(key);
      table.keys[slot] = key;
      table.samplers[slot] = sampler;
      table.size++;
      return table;
    }

    private Table doubled() {
      Table larger = new Table(2 * keys.length);
      for (int slot = 0; slot < keys.length; slot++) {
        Ids sampler = samplers[slot];
        larger = sampler == null ? larger : larger.with(keys[slot], sampler);
      }
      return larger;
    }

    private int slotOf(long key) {
      int slot = (int) ((key * 0x9e3779b97f4a7c15L) >>> Integer.SIZE) & (keys.length - 1);
      while (samplers[slot] != null && keys[slot] != key) {
        slot = (slot + 1) & (keys.length - 1);
      }
      return slot;
    }
  }
}
