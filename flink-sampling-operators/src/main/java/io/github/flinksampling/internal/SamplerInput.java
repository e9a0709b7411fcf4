package io.github.flinksampling.internal;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;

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

  protected SamplerInput(TypeInformation<T> recordType) {
    this.recordType = recordType;
  }

  /** Records that have not been sampled before. */
  public static <T> SamplerInput<T, T> firstStage(TypeInformation<T> recordType) {
    return new FirstStage<>(recordType);
  }

  public static <T> SamplerInput<T, T> firstStage(DataStream<T> stream) {
    return firstStage(RecordTypes.ofStream(stream));
  }

  public static <T> SamplerInput<Sampled<T>, T> laterStage(DataStream<Sampled<T>> stream) {
    return new LaterStage<>(RecordTypes.inSampledStream(stream));
  }

  public abstract T recordOf(IN input);

  /** The probability from earlier stages of sampling. */
  public abstract double priorOf(IN input);

  public final TypeInformation<T> recordType() {
    return recordType;
  }

  private static final class FirstStage<T> extends SamplerInput<T, T> {
    private static final long serialVersionUID = 1L;

    FirstStage(TypeInformation<T> recordType) {
      super(recordType);
    }

    @Override
    public T recordOf(T input) {
      return input;
    }

    @Override
    public double priorOf(T input) {
      return 1;
    }
  }

  private static final class LaterStage<T> extends SamplerInput<Sampled<T>, T> {
    private static final long serialVersionUID = 1L;

    LaterStage(TypeInformation<T> recordType) {
      super(recordType);
    }

    @Override
    public T recordOf(Sampled<T> input) {
      return input.value();
    }

    @Override
    public double priorOf(Sampled<T> input) {
      return input.probability();
    }
  }
}
