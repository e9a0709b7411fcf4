package io.github.flinksampling.estimate;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.types.NestingTypeInfo;
import io.github.flinksampling.internal.types.ResultTypes;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.jspecify.annotations.Nullable;

/**
 * The answers to {@link Questions} for one key and window: an estimate for each question's name.
 *
 * @param <K> the type of the key
 * @since 0.2.0
 */
@TypeInfo(Answers.TypeFactory.class)
public final class Answers<K> {
  private final K key;
  private final long start;
  private final long end;
  private final Map<String, WindowEstimate> estimates;

  Answers(K key, long start, long end, Map<String, WindowEstimate> estimates) {
    this.key = key;
    this.start = start;
    this.end = end;
    this.estimates = estimates;
  }

  /** The key; the empty string for a whole stream. */
  public K key() {
    return key;
  }

  /** The window's first millisecond; {@link Long#MIN_VALUE} if it is not a window of time. */
  public long start() {
    return start;
  }

  /** The first millisecond after the window; {@link Long#MAX_VALUE} if it is not one of time. */
  public long end() {
    return end;
  }

  /**
   * The answer to the question of this name.
   *
   * @throws IllegalArgumentException if none was asked
   */
  public WindowEstimate get(String name) {
    WindowEstimate estimate = estimates.get(name);
    if (estimate == null) {
      throw new IllegalArgumentException(
          "No question is named '" + name + "'. There are " + estimates.keySet());
    }
    return estimate;
  }

  /** All answers by name, in the order of the questions. */
  public Map<String, WindowEstimate> estimates() {
    return Collections.unmodifiableMap(estimates);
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
  public Map<String, WindowEstimate> getEstimates() {
    return estimates();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Answers && ((Answers<?>) other).parts().equals(parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return key + " [" + start + ", " + end + "): " + estimates;
  }

  static <K> TypeInformation<Answers<K>> typeOf(TypeInformation<K> keys) {
    return new NestingTypeInfo<>(
        Answers.class, config -> new AnswersSerializer<>(keys.createSerializer(config)), keys);
  }

  private List<Object> parts() {
    return Arrays.asList(key, start, end, estimates);
  }

  /**
   * Internal: Flink creates this by reflection.
   *
   * @param <K> the type of the key
   */
  @Internal
  public static final class TypeFactory<K> extends TypeInfoFactory<Answers<K>> {
    @Override
    public TypeInformation<Answers<K>> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return typeOf(ResultTypes.parameter(parameters, "K"));
    }
  }
}
