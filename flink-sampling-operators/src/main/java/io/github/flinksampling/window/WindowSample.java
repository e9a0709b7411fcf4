package io.github.flinksampling.window;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Statistic;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.types.NestingTypeInfo;
import io.github.flinksampling.internal.types.ResultTypes;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.jspecify.annotations.Nullable;

/**
 * One key's sample of one window. Bounds are epoch milliseconds or, for count windows, record
 * numbers from 0.
 *
 * @param <K> the type of the key
 * @param <T> the type of the records
 */
@TypeInfo(WindowSample.TypeFactory.class)
public final class WindowSample<K, T> {
  private final K key;
  private final long start;
  private final long end;
  private final Sample<T> sample;

  private WindowSample(K key, long start, long end, Sample<T> sample) {
    this.key = key;
    this.start = start;
    this.end = end;
    this.sample = sample;
  }

  /**
   * A result with the given parts.
   *
   * @throws IllegalArgumentException unless the start is before the end
   */
  public static <K, T> WindowSample<K, T> of(K key, long start, long end, Sample<T> sample) {
    if (start >= end) {
      throw new IllegalArgumentException(
          "A window cannot start at " + start + " and end at " + end);
    }
    return new WindowSample<>(key, start, end, sample);
  }

  /** The key; the empty string for a whole stream. */
  public K key() {
    return key;
  }

  /** The window's first millisecond, or for a count window the number of its first record. */
  public long start() {
    return start;
  }

  /** The first millisecond, or record number, after the window. */
  public long end() {
    return end;
  }

  /** The selected records, with the count and the total weight of all records in the window. */
  public Sample<T> sample() {
    return sample;
  }

  /** Estimates something about all records in the window, as {@link Sample#estimate} does. */
  public <R> R estimate(Statistic<? super T, R> estimator) {
    return sample.estimate(estimator);
  }

  /** Internal: for JSON mappers. */
  @Internal
  public K getKey() {
    return key;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public long getStart() {
    return start;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public long getEnd() {
    return end;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public long getCount() {
    return sample.count();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public double getTotalWeight() {
    return sample.totalWeight();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public Sample<T> getSample() {
    return sample;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof WindowSample && ((WindowSample<?, ?>) other).parts().equals(parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return key
        + " ["
        + start
        + ", "
        + end
        + "): "
        + sample.size()
        + " of "
        + sample.count()
        + " "
        + sample;
  }

  private List<Object> parts() {
    return Arrays.asList(key, start, end, sample, sample.count(), sample.totalWeight());
  }

  /**
   * Internal: Flink creates this by reflection.
   *
   * @param <K> the type of the key
   * @param <T> the type of the records
   */
  @Internal
  public static final class TypeFactory<K, T> extends TypeInfoFactory<WindowSample<K, T>> {
    /** The type with these keys and records. */
    public static <K, T> TypeInformation<WindowSample<K, T>> of(
        TypeInformation<K> keys, TypeInformation<T> records) {
      return new NestingTypeInfo<>(
          WindowSample.class,
          config ->
              new WindowSampleSerializer<>(
                  keys.createSerializer(config),
                  ResultTypes.sample(records).createSerializer(config)),
          keys,
          records);
    }

    @Override
    public TypeInformation<WindowSample<K, T>> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return of(ResultTypes.parameter(parameters, "K"), ResultTypes.parameter(parameters, "T"));
    }
  }
}
