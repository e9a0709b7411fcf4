package io.github.flinksampling.operators;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.internal.types.ResultTypes;
import io.github.flinksampling.window.WindowSample;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * Flink's type information for the library's results, for {@code returns(..)} and state
 * descriptors.
 */
public final class SamplingTypes {
  private SamplingTypes() {}

  /** The type of a {@link Sampled} record. */
  public static <T> TypeInformation<Sampled<T>> sampled(TypeInformation<T> recordType) {
    return ResultTypes.sampled(recordType);
  }

  /** The type of a whole {@link Sample}. */
  public static <T> TypeInformation<Sample<T>> sample(TypeInformation<T> recordType) {
    return ResultTypes.sample(recordType);
  }

  /** The type of a {@link WindowSample}. */
  public static <K, T> TypeInformation<WindowSample<K, T>> windowSample(
      TypeInformation<K> keyType, TypeInformation<T> recordType) {
    return WindowSample.TypeFactory.of(keyType, recordType);
  }
}
