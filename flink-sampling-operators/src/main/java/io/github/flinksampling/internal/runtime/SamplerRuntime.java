package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.compat.OperatorSeed;
import io.github.flinksampling.internal.runtime.cache.KeyCache;
import java.io.Serializable;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.runtime.state.ManagedInitializationContext;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * What one sampler needs around its engine, wherever it runs. Its host passes Flink's calls on to
 * it, and asks it for the parts that it uses.
 */
@Internal
public final class SamplerRuntime<IN, T> implements Serializable {
  private static final long serialVersionUID = 1L;

  public final SamplerInput<IN, T> input;
  public final SamplerOptions<? super T> options;

  // From the start of a subtask on.
  public transient TaskInfo task;
  public transient SamplerSeeds seeds;
  public transient RecordClock clock;

  @SuppressWarnings("NullAway.Init") // A host that starts without metrics never reads them.
  public transient SamplingMetrics metrics;

  private final OperatorSeed seed;
  private final UserFunctions functions = new UserFunctions();
  private Engine engine;

  private transient RuntimeContext context;

  // Null until the host asks for them.
  private transient @Nullable RecordCopier<T> copier;
  private transient @Nullable KeyCache cache;
  private transient @Nullable EventTimeProgress progress;

  public SamplerRuntime(
      SamplerInput<IN, T> input, SamplerOptions<? super T> options, OperatorSeed seed) {
    this.input = input;
    this.options = options;
    this.seed = seed;
  }

  /** With a seed of its own. */
  public SamplerRuntime(SamplerInput<IN, T> input, SamplerOptions<? super T> options) {
    this(input, options, new OperatorSeed(options.seed));
  }

  /** To be called once, by the host's constructor. */
  @Initializer
  public SamplerRuntime<IN, T> serving(Engine hosted) {
    engine = hosted;
    hosted.functions.forEach(functions::add);
    return this;
  }

  /** Adds a function of the user's that the host calls itself, and returns it. */
  public <F> F opening(F function, String name) {
    functions.add(UserFunctions.cleaned(function, name));
    return function;
  }

  /** To be called from {@code setOutputType}. */
  public void joinJob(ExecutionConfig config) {
    seed.joinJob(config);
  }

  /** To be called first in {@code initializeState}. */
  @Initializer
  public void start(RuntimeContext subtask, boolean withMetrics) {
    context = subtask;
    task = subtask.getTaskInfo();
    if (withMetrics) {
      metrics = new SamplingMetrics(subtask.getMetricGroup());
      engine.addMetrics(metrics);
    }
    seeds = new SamplerSeeds(seed, subtask, input.mayFollowAnotherJob, engine.signature);
    if (seed.isGiven() && input.laterStage && input.mayFollowAnotherJob && withMetrics) {
      metrics.warnOnce(
          "This sampler has a seed, and its input may be another job's sample. If that job also"
              + " resampled with this seed, totals can be biased. Give each job its own seed, or"
              + " none.");
    }
    clock = new RecordClock(options.inProcessingTime);
  }

  public void open() throws Exception {
    functions.open(context);
  }

  /** Stores all parts that have state. To be called from {@code snapshotState}. */
  public void snapshot(EventTimeProgress.Certainty ofWatermark) throws Exception {
    if (seeds.generations != null) {
      seeds.generations.snapshot();
    }
    if (cache != null) {
      cache.writeOut();
    }
    if (progress != null) {
      progress.snapshot(ofWatermark);
    }
  }

  public void close() throws Exception {
    functions.close();
  }

  public RecordCopier<T> copier() {
    if (copier == null) {
      copier =
          new RecordCopier<>(
              context.createSerializer(input.recordType),
              context.isObjectReuseEnabled(),
              input.laterStage);
    }
    return copier;
  }

  /** Restores keyed state. The backend is null in a plain process function. */
  public KeyCache keyedState(
      ManagedInitializationContext restored, @Nullable KeyedBackend backend) {
    cache =
        new KeyCache(
            restored.getKeyedStateStore(), backend, context, engine.signature, metrics::counter);
    return cache;
  }

  /** Restores how far event time had come. */
  public EventTimeProgress progress(ManagedInitializationContext restored) throws Exception {
    progress = new EventTimeProgress(restored, task);
    return progress;
  }

  /** Restores the count of expired keys, which from now on goes into the seeds of keys. */
  public KeyGenerations generations(ManagedInitializationContext restored) throws Exception {
    seeds.generations =
        new KeyGenerations(restored.getOperatorStateStore(), task, options.expiryMillis);
    return seeds.generations;
  }

  /** Counts a bad record, and returns where it goes; fails the job if it has nowhere to go. */
  public OutputTag<? super T> invalid(InvalidValueException cause) {
    metrics.invalid();
    if (options.invalidRecords == null) {
      throw new InvalidValueException(
          cause.getMessage()
              + ". To set such records aside instead of failing, use withInvalidRecordsTo(..).");
    }
    String message = String.valueOf(cause.getMessage());
    if (message.startsWith(Checks.USE_A_HALF_LIFE)) {
      // A weight that grows with time makes all later records invalid, and so freezes the sample.
      metrics.warnOnce(Checks.USE_A_HALF_LIFE + "Such records are set aside as invalid.");
    }
    return options.invalidRecords;
  }

  /** Counts late records, and returns where they go. Warns if that is nowhere. */
  public @Nullable OutputTag<? super T> late(long records, boolean keptByTheHost) {
    metrics.counter(SamplingMetrics.LATE).inc(records);
    if (options.lateRecords == null && !keptByTheHost) {
      metrics.warnOnce(
          "Late records are left out of the samples. The metric sampling.recordsLate counts"
              + " them; withLateRecordsTo(..) keeps them.");
    }
    return options.lateRecords;
  }
}
