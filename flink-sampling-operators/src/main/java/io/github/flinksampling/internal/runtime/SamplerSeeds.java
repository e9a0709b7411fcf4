package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.internal.compat.OperatorSeed;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.DoubleStream;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.jspecify.annotations.Nullable;

/** The seeds of one subtask of a sampler. {@link Seeds} has the recipes. */
@Internal
public final class SamplerSeeds {
  private final long operator;
  private final boolean repeatable;
  private final boolean mayFollowAnotherJob;
  private final String signature;
  private long unseededKeys;

  /** Null for time windows, whose panes live only once. */
  @Nullable KeyGenerations generations;

  SamplerSeeds(
      OperatorSeed seed, RuntimeContext context, boolean mayFollowAnotherJob, String signature) {
    this.mayFollowAnotherJob = mayFollowAnotherJob;
    this.signature = signature;
    repeatable = seed.isGiven();
    operator = seed.isShared() ? ofOneOfSeveral(seed.value(), context) : seed.value();
  }

  private static long ofOneOfSeveral(long seed, RuntimeContext context) {
    Warnings.log(
        "One seeded sampler object serves several operators. Their draws are independent, but stay"
            + " the same at another parallelism only if each operator has a uid. Give each one, or"
            + " use applyTo(stream).");
    String id = context.getMetricGroup().getAllVariables().get("<operator_id>");
    return Seeds.ofSharedOperator(
        seed, KeyFingerprint.of(Objects.requireNonNull(id, "operator id")));
  }

  /** For a key that has no state, and starts at a record with this earlier probability. */
  public long ofKey(@Nullable Object key, double prior) {
    return generations == null
        ? Seeds.ofWindowedKey(operator, fingerprintOf(key), stageOf(prior))
        : Seeds.ofKey(operator, fingerprintOf(key), generations.current, stageOf(prior));
  }

  public long ofSubtask(long lineage, double prior) {
    return Seeds.ofSubtask(operator, lineage, stageOf(prior));
  }

  /** The earlier probabilities are those of the window's records, in order. */
  public long ofSpatialWindow(@Nullable Object key, long lastInstant, DoubleStream priors) {
    double prior = priors.filter(p -> p < 1 || !mayFollowAnotherJob).findFirst().orElse(1);
    return Seeds.ofSpatialWindow(operator, fingerprintOf(key), lastInstant, stageOf(prior));
  }

  /** Feeds {@link #ofPartialPane}. */
  public Generator forPartialPanes(int subtask, OptionalLong restoredCheckpoint) {
    return Seeds.forPartialPanes(operator, subtask, restoredCheckpoint.orElse(-1));
  }

  public long ofPartialPane(Generator subtask, long timestamp, double prior) {
    return Seeds.ofPartialPane(subtask, timestamp, stageOf(mayFollowAnotherJob ? prior : 1));
  }

  /** Whether a sampler that has not started passes this record without starting. */
  public boolean startsLater(double prior, double probability) {
    return mayFollowAnotherJob && Seeds.startsLater(prior, probability);
  }

  private long stageOf(double prior) {
    return mayFollowAnotherJob
        ? Seeds.stageAfterAnotherJob(prior, signature)
        : Seeds.stageOf(prior);
  }

  /** Without a seed nothing need repeat, so a count sets any key's draws apart. */
  private long fingerprintOf(@Nullable Object key) {
    return repeatable ? KeyFingerprint.of(key) : ++unseededKeys;
  }
}
