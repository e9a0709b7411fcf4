package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.internal.Internal;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.LongFunction;

/** The table of immediate samplers, for code that keeps their state elsewhere. */
@Internal
@SuppressWarnings("ImmutableEnumChecker") // The constructors hold no state.
public enum ImmediateMethod {
  IDS(Ids::new, Ids::new),
  FULLER(Fuller::new, Fuller::new),
  SYSTEMATIC(Systematic::new, Systematic::new),
  POISSON(Poisson::new, Poisson::new);

  private final LongFunction<ResumableSampler> fromSeed;
  private final Function<long[], ResumableSampler> fromWords;

  ImmediateMethod(
      LongFunction<ResumableSampler> fromSeed, Function<long[], ResumableSampler> fromWords) {
    this.fromSeed = fromSeed;
    this.fromWords = fromWords;
  }

  /** Stored with the state, which only a method of the same signature may resume. */
  public String signature() {
    return name().toLowerCase(Locale.ROOT);
  }

  public ImmediateSampler start(long seed) {
    return fromSeed.apply(seed);
  }

  public ImmediateSampler resume(long[] words) {
    return fromWords.apply(words);
  }

  public long[] save(ImmediateSampler sampler) {
    return ((ResumableSampler) sampler).save();
  }
}
