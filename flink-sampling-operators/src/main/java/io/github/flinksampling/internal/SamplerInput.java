package io.github.flinksampling.internal;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.state.Arrival;
import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sampler's input, which is either the user's records or an earlier stage's sample of them.
 *
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public abstract class SamplerInput<IN, T> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TypeInformation<T> recordType;
  private final boolean laterStage;
  private final boolean mayFollowAnotherJob;

  protected SamplerInput(
      TypeInformation<T> recordType, boolean laterStage, boolean mayFollowAnotherJob) {
    this.laterStage = laterStage;
    this.mayFollowAnotherJob = mayFollowAnotherJob;
    this.recordType = recordType;
  }

  /** Records that have not been sampled before. */
  public static <T> SamplerInput<T, T> firstStage(TypeInformation<T> recordType) {
    return new FirstStage<>(recordType);
  }

  public static <T> SamplerInput<T, T> firstStage(DataStream<T> stream) {
    ResultTypes.register(stream.getType());
    return firstStage(RecordTypes.ofStream(stream));
  }

  public static <T> SamplerInput<Sampled<T>, T> laterStage(DataStream<Sampled<T>> stream) {
    TypeInformation<T> records = RecordTypes.inSampledStream(stream);
    ResultTypes.register(records);
    return new LaterStage<>(records, !SamplingStage.precedesAllOf(stream));
  }

  public abstract T recordOf(IN input);

  /** The record as earlier stages of sampling kept it; null if there were none. */
  public abstract @Nullable Sampled<T> earlierStagesOf(IN input);

  public final boolean isLaterStage() {
    return laterStage;
  }

  /** The probability from earlier stages of sampling. */
  public final double priorOf(IN input) {
    Sampled<T> earlier = earlierStagesOf(input);
    return earlier == null ? 1 : earlier.probability();
  }

  public final KeyDraws keyDrawsOf(IN input) {
    Sampled<T> earlier = earlierStagesOf(input);
    return earlier == null ? KeyDraws.NONE : earlier.keyDraws();
  }

  /** An arrival whose times do not matter. */
  public final Arrival<T> arrivalOf(IN input) {
    return new Arrival<>(recordOf(input), priorOf(input), keyDrawsOf(input));
  }

  /** Whether an earlier stage may have run in another job, with the same seed. */
  public final boolean mayFollowAnotherJob() {
    return mayFollowAnotherJob;
  }

  /** For the seed of a sampler that starts at a record with this earlier probability. */
  public final long stageOf(double prior, String signature) {
    return mayFollowAnotherJob
        ? Seeds.stageAfterAnotherJob(prior, signature)
        : Seeds.stageOf(prior);
  }

  /** Whether a sampler that has not started passes this record without starting. */
  public final boolean startsLater(double prior, double probability) {
    return mayFollowAnotherJob && Seeds.startsLater(prior, probability);
  }

  public final TypeInformation<T> recordType() {
    return recordType;
  }

  private static final class FirstStage<T> extends SamplerInput<T, T> {
    private static final long serialVersionUID = 1L;

    FirstStage(TypeInformation<T> recordType) {
      super(recordType, false, false);
    }

    @Override
    public T recordOf(T input) {
      return input;
    }

    @Override
    public @Nullable Sampled<T> earlierStagesOf(T input) {
      return null;
    }
  }

  private static final class LaterStage<T> extends SamplerInput<Sampled<T>, T> {
    private static final long serialVersionUID = 1L;

    LaterStage(TypeInformation<T> recordType, boolean mayFollowAnotherJob) {
      super(recordType, true, mayFollowAnotherJob);
    }

    @Override
    public T recordOf(Sampled<T> input) {
      return input.value();
    }

    @Override
    public Sampled<T> earlierStagesOf(Sampled<T> input) {
      return input;
    }
  }
}
