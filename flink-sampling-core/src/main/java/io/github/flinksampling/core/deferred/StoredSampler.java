package io.github.flinksampling.core.deferred;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import java.util.function.Consumer;

/**
 * A deferred sampler as the code that keeps its state sees it.
 *
 * @param <T> the type of the records
 */
@Internal
public final class StoredSampler<T> {
  private final ResumableSampler<T> sampler;

  StoredSampler(ResumableSampler<T> sampler) {
    this.sampler = sampler;
  }

  /** Offers a record whose balancing variables the caller has already read and checked. */
  public void offer(T item, double probability, double[] variables, Consumer<Sampled<T>> out) {
    sampler.offer(item, probability, variables, out);
  }

  public void flush(Consumer<Sampled<T>> out) {
    sampler.flush(out);
  }

  public int usedSlots() {
    return sampler.usedSlots();
  }

  public long[] save() {
    return sampler.save();
  }
}
