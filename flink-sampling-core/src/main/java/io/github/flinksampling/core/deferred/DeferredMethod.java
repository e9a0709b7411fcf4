package io.github.flinksampling.core.deferred;

import io.github.flinksampling.core.internal.Cube;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import java.io.Serializable;
import java.util.Objects;

/** The table of deferred samplers, for code that keeps their state elsewhere. */
@Internal
public final class DeferredMethod implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String signature;
  private final Constructor<Long> fromSeed;
  private final Constructor<long[]> fromWords;

  private interface Constructor<A> extends Serializable {
    ResumableSampler<Object> create(A argument, Slots<Object> slots);
  }

  private DeferredMethod(
      String signature, Constructor<Long> fromSeed, Constructor<long[]> fromWords) {
    this.signature = signature;
    this.fromSeed = fromSeed;
    this.fromWords = fromWords;
  }

  public static DeferredMethod pivotal() {
    return new DeferredMethod("pivotal", OrderedPivotal::new, OrderedPivotal::new);
  }

  /** The signature leaves the window out: held records can be decided in windows of any length. */
  public static DeferredMethod osod(OsodWindow window) {
    Objects.requireNonNull(window, "window");
    return new DeferredMethod(
        "osod",
        (seed, slots) -> new Osod<>(window, seed, slots),
        (words, slots) -> new Osod<>(window, words, slots));
  }

  public static DeferredMethod cube(int variables) {
    return new DeferredMethod(
        "cube on " + Cube.variableCount(variables) + " variables",
        (seed, slots) -> new CubeSteps<>(variables, Generator.seeded(seed), slots),
        (words, slots) -> new CubeSteps<>(variables, words, slots));
  }

  /** Stored with the state, which only a method of the same signature may resume. */
  public String signature() {
    return signature;
  }

  public <T> StoredSampler<T> start(long seed, Slots<T> slots) {
    return create(fromSeed, seed, slots);
  }

  public <T> StoredSampler<T> resume(long[] words, Slots<T> slots) {
    return create(fromWords, words, slots);
  }

  @SuppressWarnings("unchecked") // A lambda cannot be generic, and no sampler looks at its records.
  private static <A, T> StoredSampler<T> create(Constructor<A> from, A argument, Slots<T> slots) {
    return new StoredSampler<>((ResumableSampler<T>) from.create(argument, (Slots<Object>) slots));
  }
}
