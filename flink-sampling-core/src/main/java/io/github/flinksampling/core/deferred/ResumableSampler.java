package io.github.flinksampling.core.deferred;

import io.github.flinksampling.core.Sampled;
import java.util.function.Consumer;

/** A deferred sampler whose state can be stored: numbers as words, records in slots. */
abstract class ResumableSampler<T> {
  /** Offers a record whose balancing variables the caller has already read and checked. */
  abstract void offer(T item, double probability, double[] variables, Consumer<Sampled<T>> out);

  /** As {@link DeferredSampler#flush}. */
  public abstract void flush(Consumer<Sampled<T>> out);

  abstract int usedSlots();

  abstract long[] save();
}
