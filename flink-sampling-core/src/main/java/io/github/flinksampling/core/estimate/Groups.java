package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link GroupedEstimator} answers: an {@link Estimate} for each group. Immutable.
 *
 * @since 0.3.0
 */
public final class Groups {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(E-?\\d+)?");

  private final Map<String, Estimate> byName;
  private final Estimate ofOthers;
  private final @Nullable Estimate rest;

  Groups(Map<String, Estimate> estimates, Estimate ofOthers, @Nullable Estimate rest) {
    byName = new LinkedHashMap<>();
    estimates.entrySet().stream()
        .map(group -> Map.entry(numberIn(group.getKey()), group))
        .sorted(
            Map.Entry.<Double, Map.Entry<String, Estimate>>comparingByKey()
                .thenComparing(numbered -> numbered.getValue().getKey()))
        .forEachOrdered(
            numbered -> byName.put(numbered.getValue().getKey(), numbered.getValue().getValue()));
    this.ofOthers = ofOthers;
    this.rest = rest;
  }

  /**
   * One group's estimate. A group without a sampled record has one too, such as a count of 0 with
   * an upper end. If there is a {@link #rest()}, the group may be in it, and its value is NaN.
   */
  public Estimate get(@Nullable Object key) {
    return byName.getOrDefault(nameOf(key), ofOthers);
  }

  /** The groups that have a sampled record, by name: first numbers, ascending, and then texts. */
  public Map<String, Estimate> estimates() {
    return Collections.unmodifiableMap(byName);
  }

  /**
   * The k groups with the largest values, the largest first. Groups whose intervals overlap may
   * truly be in another order.
   *
   * @throws IllegalArgumentException if k is negative
   */
  public Map<String, Estimate> top(int k) {
    Map<String, Estimate> top = new LinkedHashMap<>();
    byName.entrySet().stream()
        // Negated, so that NaN comes last.
        .sorted(Comparator.comparingDouble(group -> -group.getValue().value()))
        .limit(Checks.inRange("The number of groups", k, 0, Integer.MAX_VALUE))
        .forEachOrdered(group -> top.put(group.getKey(), group.getValue()));
    return top;
  }

  /**
   * The groups past the limit of a window or a {@link Summary}, taken as one. Each record is in one
   * named group or here. Empty if all groups had room.
   */
  public Optional<Estimate> rest() {
    return Optional.ofNullable(rest);
  }

  /** Internal: for JSON mappers. */
  @Internal
  public Map<String, Estimate> getEstimates() {
    return estimates();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public @Nullable Estimate getRest() {
    return rest;
  }

  /** Internal: the answer of a grouped accumulator, or NaN if there is none. */
  @Internal
  public static Groups of(@Nullable EstimateAccumulator accumulator, Estimator<?> estimator) {
    if (accumulator == null) {
      Estimate unanswered = EstimateAccumulator.unanswered(estimator);
      return new Groups(Map.of(), unanswered, unanswered);
    }
    Question.checkSame(accumulator instanceof GroupedAccumulator);
    return ((GroupedAccumulator) accumulator).groups(estimator);
  }

  /**
   * Internal: the number of groups; each one's name and estimate; that of a group without records;
   * 1 if the rest's follows.
   */
  @Internal
  public long[] save() {
    LongStream.Builder out = LongStream.builder().add(byName.size());
    byName.forEach(
        (name, estimate) -> Arrays.stream(estimate.save()).forEach(Words.addText(name, out)));
    Arrays.stream(ofOthers.save()).forEach(out);
    out.add(rest == null ? 0 : 1);
    rest().ifPresent(estimate -> Arrays.stream(estimate.save()).forEach(out));
    return out.build().toArray();
  }

  /** Internal: restores what {@link #save()} returned. */
  @Internal
  public static Groups restore(long[] saved) {
    Words words = new Words(saved);
    Map<String, Estimate> estimates = new LinkedHashMap<>();
    for (int left = words.nextInt("the number of groups", 0, Integer.MAX_VALUE); left > 0; left--) {
      estimates.put(words.nextText(), nextEstimate(words));
    }
    Estimate ofOthers = nextEstimate(words);
    Estimate rest = words.nextInt("the flag for a rest", 0, 1) == 1 ? nextEstimate(words) : null;
    words.end();
    return new Groups(estimates, ofOthers, rest);
  }

  private static Estimate nextEstimate(Words words) {
    return new Estimate(LongStream.generate(words::nextWord).limit(Estimate.WORDS).toArray());
  }

  Groups map(UnaryOperator<Estimate> change) {
    Map<String, Estimate> changed = new LinkedHashMap<>(byName);
    changed.replaceAll((name, estimate) -> change.apply(estimate));
    return new Groups(changed, change.apply(ofOthers), rest);
  }

  static String nameOf(@Nullable Object key) {
    if (key instanceof String || key instanceof Integer || key instanceof Long) {
      return key.toString();
    }
    // Or get(200) would not find the bin 200.0, and say that it is empty.
    if (key instanceof Double || key instanceof Float) {
      Number number = (Number) key;
      if (Math.abs(number.doubleValue()) < 0x1p53 && number.doubleValue() % 1 == 0) {
        return Long.toString(number.longValue());
      }
    }
    String listed = Arrays.deepToString(new Object[] {key});
    String name = listed.substring(1, listed.length() - 1);
    if (key != null && name.startsWith(key.getClass().getName() + '@')) {
      throw new InvalidValueException(
          "A group is named by its key's text, but "
              + key.getClass().getName()
              + " has no toString(). Group by a text, a number or a list of them.");
    }
    return name;
  }

  /** NaN, which is sorted last, for a text. */
  private static double numberIn(String name) {
    return NUMBER.matcher(name).matches() ? Double.parseDouble(name) : Double.NaN;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Groups && Arrays.equals(save(), ((Groups) other).save());
  }

  @Override
  public int hashCode() {
    return byName.hashCode();
  }

  @Override
  public String toString() {
    return byName + (rest == null ? "" : ", and the rest: " + rest);
  }
}
