package io.github.flinksampling.internal;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.jspecify.annotations.Nullable;

/**
 * The seed of one sampler in a job. Samplers that were given the same seed are numbered in the
 * order in which Flink builds the job, and so draw independently. Flink's operator id would be
 * simpler, but without a uid it changes with the parallelism.
 */
@Internal
public final class OperatorSeed implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The seeds of the job that this thread is building. */
  private static final ThreadLocal<List<WeakReference<OperatorSeed>>> BUILDING =
      ThreadLocal.withInitial(ArrayList::new);

  private final @Nullable Long given;
  private int ordinal;
  private int operators;

  /** Stands for the job, from when Flink builds it until it is shipped. */
  private transient volatile @Nullable ExecutionConfig job;

  /** Null stands for a seed from {@code SecureRandom}. */
  public OperatorSeed(@Nullable Long given) {
    this.given = given;
  }

  /** Flink asks for the produced type once for each operator that it makes of one function. */
  public void countOperator() {
    operators++;
  }

  /** To be called from {@code setOutputType}, which Flink calls as it builds the job. */
  @SuppressWarnings("ReferenceEquality") // Different jobs may well have equal settings.
  public void joinJob(ExecutionConfig config) {
    if (given == null || job == config) {
      return;
    }
    List<WeakReference<OperatorSeed>> sameJob = new ArrayList<>();
    ordinal = 0;
    for (WeakReference<OperatorSeed> reference : BUILDING.get()) {
      OperatorSeed earlier = reference.get();
      if (earlier != null && earlier.job == config) {
        sameJob.add(reference);
        ordinal += given.equals(earlier.given) ? 1 : 0;
      }
    }
    job = config;
    sameJob.add(new WeakReference<>(this));
    BUILDING.set(sameJob);
  }

  /** The operator's seed. If none was given, every call has a new one: call it once per subtask. */
  public long resolve(RuntimeContext runtime) {
    if (given == null) {
      return Generator.randomSeed();
    }
    long seed = Seeds.ofOperator(given, ordinal);
    if (operators <= 1) {
      return seed;
    }
    // One object serves several operators, which only their ids can tell apart.
    String id = runtime.getMetricGroup().getAllVariables().get("<operator_id>");
    return Seeds.ofSharedOperator(
        seed, KeyFingerprint.of(Objects.requireNonNull(id, "operator id")));
  }

  /** An environment can run one job after another, and each must be numbered from zero. */
  private void writeObject(ObjectOutputStream out) throws IOException {
    job = null;
    out.defaultWriteObject();
  }
}
