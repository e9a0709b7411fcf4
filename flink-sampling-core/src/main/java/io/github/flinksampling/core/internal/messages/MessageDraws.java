package io.github.flinksampling.core.internal.messages;

import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.Xxh64;
import org.jspecify.annotations.Nullable;

/**
 * IDS over one run of messages, such as a partition or a file.
 *
 * <p>A deserializer is not told its subtask or its file, so all runs may have one seed. The
 * messages' own bytes set them apart: all up to the first that is kept, and then the kept ones.
 */
@Internal
public final class MessageDraws {
  private final Ids values;

  /** Most formats make no record of a tombstone, so it must not take the place of a value. */
  private final Ids tombstones;

  private long digest;
  private boolean hasKeptValue;

  /** Without a seed, one comes from {@code SecureRandom}. */
  public MessageDraws(@Nullable Long seed) {
    digest = seed == null ? Generator.randomSeed() : seed;
    values = new Ids(digest);
    tombstones = new Ids(Seeds.afterMessage(digest, 0));
  }

  /** Decides on the next message, which is null for a tombstone. */
  public boolean keeps(byte @Nullable [] message, double probability) {
    if (message == null) {
      return stirred(tombstones, 0).offer(probability);
    }
    if (!hasKeptValue) {
      hasKeptValue = stirred(values, Xxh64.of(message, 0)).offer(probability);
      return hasKeptValue;
    }
    if (!values.offer(probability)) {
      return false;
    }
    stirred(values, Xxh64.of(message, 0));
    return true;
  }

  /** Tells the message that was just kept from all others, of any run. */
  public long nameOfKept() {
    return digest;
  }

  private Ids stirred(Ids sampler, long hash) {
    digest = Seeds.afterMessage(digest, hash);
    sampler.stir(digest);
    return sampler;
  }
}
