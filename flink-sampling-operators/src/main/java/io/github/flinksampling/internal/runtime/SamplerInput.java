package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.compat.Chaining;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.types.RecordTypes;
import io.github.flinksampling.internal.types.ResultTypes;
import java.io.Serializable;
import java.util.function.Function;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sampler's input, which is either the user's records or an earlier stage's sample of them.
 */
@Internal
public final class SamplerInput<IN, T> implements Serializable {
  private static final long serialVersionUID = 1L;

  public final TypeInformation<T> recordType;
  public final boolean laterStage;

  /** Whether an earlier stage may have run in another job, with the same seed. */
  final boolean mayFollowAnotherJob;

  /** Null if the stream has plain records. */
  private final @Nullable Unwrapper<IN, T> unwrapper;

  /** Finds the record with its earlier probability. */
  public interface Unwrapper<IN, T> extends Function<IN, Sampled<T>>, Serializable {}

  private SamplerInput(
      TypeInformation<T> recordType,
      boolean laterStage,
      boolean mayFollowAnotherJob,
      @Nullable Unwrapper<IN, T> unwrapper) {
    this.recordType = recordType;
    this.laterStage = laterStage;
    this.mayFollowAnotherJob = mayFollowAnotherJob;
    this.unwrapper = unwrapper;
  }

  /** Records that have not been sampled before. */
  public static <T> SamplerInput<T, T> firstStage(TypeInformation<T> recordType) {
    return new SamplerInput<>(recordType, false, false, null);
  }

  public static <T> SamplerInput<T, T> firstStage(DataStream<T> stream) {
    return ResultTypes.register(stream.getType(), firstStage(RecordTypes.ofStream(stream)));
  }

  public static <T> SamplerInput<Sampled<T>, T> laterStage(DataStream<Sampled<T>> stream) {
    TypeInformation<T> records = RecordTypes.inSampledStream(stream);
    boolean mayFollow = !Chaining.isSampledInThisJob(stream);
    return ResultTypes.register(
        records, new SamplerInput<Sampled<T>, T>(records, true, mayFollow, same -> same));
  }

  /** Samples that the host reads itself. Each knows whether an earlier stage had thinned it. */
  public static <IN, T> SamplerInput<IN, T> wholeSamples(TypeInformation<T> recordType) {
    return new SamplerInput<>(recordType, false, true, null);
  }

  /** The same stage, for records that have crossed a shuffle inside something else. */
  public <P> SamplerInput<P, T> inside(Unwrapper<P, T> parcels) {
    return new SamplerInput<>(recordType, laterStage, mayFollowAnotherJob, parcels);
  }

  @SuppressWarnings("unchecked") // Unless it is wrapped, IN is T.
  public T recordOf(IN input) {
    return unwrapper == null ? (T) input : unwrapper.apply(input).value();
  }

  /** The record as earlier stages of sampling kept it; null if there were none. */
  public @Nullable Sampled<T> earlierStagesOf(IN input) {
    return unwrapper == null ? null : unwrapper.apply(input);
  }

  /** The probability from earlier stages of sampling. */
  public double priorOf(IN input) {
    return unwrapper == null ? 1 : unwrapper.apply(input).probability();
  }

  public KeyDraws keyDrawsOf(IN input) {
    return unwrapper == null ? KeyDraws.NONE : unwrapper.apply(input).keyDraws();
  }

  /** The record with its earlier probability, which may be 1. */
  public Sampled<T> sampledOf(IN input) {
    return unwrapper == null ? Sampled.of(recordOf(input), 1) : unwrapper.apply(input);
  }

  /** An arrival whose times do not matter. */
  public Arrival<T> arrivalOf(IN input) {
    return new Arrival<>(recordOf(input), priorOf(input), keyDrawsOf(input));
  }
}
