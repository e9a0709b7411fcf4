package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.ExecutionConfig;
import org.jspecify.annotations.Nullable;

/**
 * The seed of one sampler in a job. Samplers that were given the same seed are numbered in the
 * order in which Flink builds the job, and so draw independently. Flink's operator id would be
 * simpler, but without a uid it changes with the parallelism. It serves only where one sampler
 * object is several operators, which nothing else tells apart.
 */
@Internal
public final class OperatorSeed implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The seeds of the job that this thread is building. */
  private static final ThreadLocal<List<WeakReference<OperatorSeed>>> BUILDING =
      ThreadLocal.withInitial(ArrayList::new);

  private final @Nullable Long given;
  private int ordinal;
  private boolean shared;

  /** How often the sampler has been given to {@code process(..)} since its last job was shipped. */
  private transient int uses;

  /** Stands for the job, from when Flink builds it until it is shipped. */
  private transient volatile @Nullable ExecutionConfig job;

  /** Null stands for a seed from {@code SecureRandom}. */
  public OperatorSeed(@Nullable Long given) {
    this.given = given;
  }

  /**
   * To be called from {@code setOutputType}, which Flink calls for each operator of a new graph.
   */
  @SuppressWarnings("ReferenceEquality") // Different jobs may well have equal settings.
  public void joinJob(ExecutionConfig config) {
    if (given == null) {
      return;
    }
    if (job == config) {
      // A second call may also come from a second graph of the same job, as for a printed plan.
      shared = uses > 1;
      return;
    }
    List<WeakReference<OperatorSeed>> sameJob = new ArrayList<>();
    ordinal = 0;
    shared = false;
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

  public boolean isGiven() {
    return given != null;
  }

  /** Whether the sampler object is several operators, which then all have this seed. */
  public boolean isShared() {
    return shared;
  }

  /** If none was given, every call has a new one. */
  public long value() {
    return given == null ? Generator.randomSeed() : Seeds.ofOperator(given, ordinal);
  }

  /** An environment can run one job after another, and each must be numbered from zero. */
  private void writeObject(ObjectOutputStream out) throws IOException {
    if (Callers.isCheckingSerializability()) {
      uses++;
    } else if (job != null) {
      uses = 0;
      job = null;
    }
    out.defaultWriteObject();
  }
}
