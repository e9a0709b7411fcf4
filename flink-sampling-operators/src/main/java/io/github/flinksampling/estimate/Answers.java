package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.core.estimate.Summary;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.types.NestingTypeInfo;
import io.github.flinksampling.internal.types.ResultTypes;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.jspecify.annotations.Nullable;

/**
 * The answers to {@link Questions} for one key and window: by each question's name, its estimate or
 * its groups.
 *
 * @param <K> the type of the key
 * @since 0.2.0
 */
@TypeInfo(Answers.TypeFactory.class)
public final class Answers<K> {
  /** The key, or a {@link More}: with one more field, Kryo could not read stored answers. */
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

  @SuppressWarnings("unchecked") // Only key(), allGroups() and allSummaries() read the field.
  static <K> Answers<K> of(
      K key,
      long start,
      long end,
      Map<String, WindowEstimate> estimates,
      Map<String, Groups> groups,
      Map<String, Summary> summaries) {
    boolean plain = groups.isEmpty() && summaries.isEmpty();
    return new Answers<>(plain ? key : (K) new More(key, groups, summaries), start, end, estimates);
  }

  /** The same answers, for this key and window. */
  <L> Answers<L> labelled(L newKey, long newStart, long newEnd) {
    return of(newKey, newStart, newEnd, estimates, allGroups(), allSummaries());
  }

  /** The key; the empty string for a whole stream. */
  @SuppressWarnings("unchecked") // A More was given a K.
  public K key() {
    return key instanceof More ? (K) ((More) key).key : key;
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
    return find(
        estimates, name, allGroups().containsKey(name) ? "It is grouped: call groups(name)" : null);
  }

  /**
   * The answer to the grouped question of this name.
   *
   * @throws IllegalArgumentException if none was asked
   * @since 0.3.0
   */
  public Groups groups(String name) {
    return find(
        allGroups(),
        name,
        estimates.containsKey(name) ? "It is not grouped: call get(name)" : null);
  }

  /**
   * The state behind the answer of this name, to store and to merge with other windows'.
   *
   * @throws IllegalArgumentException if none was asked, or not {@link Questions#withSummaries()}
   * @since 0.3.0
   */
  public Summary summary(String name) {
    return find(
        allSummaries(),
        name,
        allSummaries().isEmpty() ? "Ask the questions withSummaries()" : null);
  }

  private <A> A find(Map<String, A> answers, String name, @Nullable String cure) {
    A answer = answers.get(name);
    if (answer == null) {
      throw new IllegalArgumentException(
          cure != null
              ? "There is no such answer to '" + name + "'. " + cure
              : "No question is named '" + name + "'. There are " + getEstimates().keySet());
    }
    return answer;
  }

  Map<String, Groups> allGroups() {
    return key instanceof More ? ((More) key).groups : Map.of();
  }

  Map<String, Summary> allSummaries() {
    return key instanceof More ? ((More) key).summaries : Map.of();
  }

  /** The answers that are not grouped, by name, in the order of the questions. */
  public Map<String, WindowEstimate> estimates() {
    return Collections.unmodifiableMap(estimates);
  }

  /** Internal: for JSON mappers. */
  @Internal
  public K getKey() {
    return key();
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
  public Map<String, Object> getEstimates() {
    Map<String, Object> all = new LinkedHashMap<>(estimates);
    all.putAll(allGroups());
    return all;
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
    return key() + " [" + start + ", " + end + "): " + getEstimates();
  }

  static <K> TypeInformation<Answers<K>> typeOf(TypeInformation<K> keys) {
    return new NestingTypeInfo<>(
        Answers.class, config -> new AnswersSerializer<>(keys.createSerializer(config)), keys);
  }

  private List<Object> parts() {
    return Arrays.asList(key(), start, end, estimates, allGroups(), allSummaries());
  }

  private static final class More {
    final Object key;
    final Map<String, Groups> groups;
    final Map<String, Summary> summaries;

    More(Object key, Map<String, Groups> groups, Map<String, Summary> summaries) {
      this.key = key;
      this.groups = new LinkedHashMap<>(groups);
      this.summaries = new LinkedHashMap<>(summaries);
    }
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
