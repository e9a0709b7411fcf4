package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Dimension;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.Statistic;
import io.github.flinksampling.core.estimate.Question.Kind;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.HasFunctions;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.NamedMeasure;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A question to ask of a sample: a total, count, mean, ratio or quantile, of all records or of a
 * subset. Use it in place of summing the sampled records yourself: it scales them up to all the
 * records, sampled or not, and says how far off the result may be. In Flink's windows, pass it to
 * {@code Questions} or {@code EstimateAggregate}.
 *
 * <pre>{@code
 * Estimate miles = sample.estimate(Estimator.total(Flight::miles).where(Flight::late));
 * }</pre>
 *
 * <p>Totals and counts are Horvitz-Thompson estimates, the sum over the sample of each value y
 * divided by its probability &pi;, and have no bias. Means and ratios divide two such totals. The
 * variable need not be the weight that the sample was drawn by. Unless changed, intervals are at
 * 95% by {@link Variance#POISSON}.
 *
 * <p>An estimator is immutable, and takes one pass. It refuses, with an {@link
 * io.github.flinksampling.core.InvalidValueException}, a value that is not finite or for which |y|
 * / &pi; exceeds 10<sup>60</sup>.
 *
 * @param <T> the type of the records
 * @see <a href="https://doi.org/10.1080/01621459.1952.10483446">Horvitz and Thompson (1952), A
 *     generalization of sampling without replacement from a finite universe</a>
 */
public final class Estimator<T> implements Statistic<T, Estimate>, HasFunctions, Serializable {
  private static final long serialVersionUID = 2L;

  /** One, or those that a difference adds and takes off. */
  private final ArrayList<Question<T>> questions;

  /** Set only in the estimator that a {@link GroupedEstimator} wraps. */
  private final @Nullable Dimension<? super T> grouping;

  private final Estimator<T> ungrouped;

  private Estimator(List<Question<T>> questions, @Nullable Dimension<? super T> grouping) {
    this.questions = new ArrayList<>(questions);
    this.grouping = grouping;
    ungrouped = grouping == null ? this : new Estimator<>(questions, null);
  }

  private Estimator(Kind kind, Measure<? super T> numerator, Measure<? super T> denominator) {
    this(List.of(new Question<T>(kind, numerator, denominator)), null);
  }

  /** The sum of a variable over all records, sampled or not. */
  public static <T> Estimator<T> total(Measure<T> variable) {
    return new Estimator<T>(Kind.TOTAL, variable, record -> 0);
  }

  /** The number of records, sampled or not. */
  public static <T> Estimator<T> count() {
    return new Estimator<T>(Kind.COUNT, NamedMeasure.count(), record -> 0);
  }

  /** The mean of a variable: its estimated total over the estimated count. */
  public static <T> Estimator<T> mean(Measure<T> variable) {
    return ratio(variable, NamedMeasure.count()).with(question -> question.mean = true);
  }

  /**
   * The share of the records that are in a subset, such as an error rate. Its interval stays within
   * 0 and 1, and is finite even if the sample has none of them.
   *
   * @since 0.3.0
   */
  public static <T> Estimator<T> share(Subset<T> counted) {
    Objects.requireNonNull(counted, "The subset is null");
    return Estimator.<T>mean(record -> counted.contains(record) ? 1 : 0)
        .with(question -> question.counted = counted);
  }

  /** The total of one variable over the total of another. */
  public static <T> Estimator<T> ratio(Measure<T> numerator, Measure<T> denominator) {
    return new Estimator<T>(Kind.RATIO, numerator, denominator);
  }

  /**
   * The smallest value that a share q of all records do not exceed: 0.5 for the median, 0.99 for
   * p99. {@link #stratifiedBy} and {@link #withVariance} do not change its interval.
   *
   * @throws IllegalArgumentException unless 0 &lt; q &lt; 1
   * @since 0.2.0
   */
  public static <T> Estimator<T> quantile(Measure<T> variable, double q) {
    if (!(q > 0 && q < 1)) {
      throw new IllegalArgumentException(
          "A quantile's level must be above 0 and below 1, such as 0.99 for p99, but was " + q);
    }
    return new Estimator<T>(Kind.QUANTILE, variable, record -> 0)
        .with(question -> question.level = q);
  }

  /**
   * The number of keys, such as users, behind a sample that kept whole keys; with {@link #where},
   * of those that have a member. It refuses a record that has passed any other stage of sampling.
   *
   * @since 0.2.0
   */
  public static <T> Estimator<T> distinctKeys() {
    return new Estimator<T>(Kind.DISTINCT_KEYS, record -> 1, record -> 0);
  }

  /**
   * The first figure minus the second, from one sample, such as this week's total minus last
   * week's. For totals, counts, means and ratios the interval is that of the difference itself,
   * which is far narrower where both rest on the same users or records. Quantiles, distinct keys
   * and calibrated figures have their two intervals combined, which errs on the wide side.
   *
   * @throws IllegalArgumentException if their confidences differ, or if differences of differences
   *     come to more than 4 figures
   * @since 0.3.0
   */
  public static <T> Estimator<T> difference(
      Estimator<? super T> first, Estimator<? super T> second) {
    if (first.confidence() != second.confidence()) {
      throw new IllegalArgumentException(
          "Both sides of a difference must have one confidence. Set it on the difference.");
    }
    List<Question<T>> both = new ArrayList<>();
    second.questions.forEach(question -> both.add(question.<T>copy()));
    both.forEach(question -> question.sign = -question.sign);
    both.addAll(0, first.<T>with(question -> {}).questions);
    Checks.inRange("The number of figures in a difference", both.size(), 2, Contrast.MOST_PARTS);
    return new Estimator<T>(both, null);
  }

  /**
   * A copy that is about the members of a subset only; a second call narrows it further. The
   * variable is not read from other records. Use this rather than filtering the sample: {@link
   * #stratifiedBy}, {@link #calibratedTo} and {@link Variance#DIFFERENCE} have to see the other
   * records too.
   *
   * @throws IllegalStateException after {@link #overKnownCount}, whose count it would outdate
   */
  public <U extends T> Estimator<U> where(Subset<U> members) {
    Objects.requireNonNull(members, "The subset is null");
    require(!hasKnownCount(), "Call where before overKnownCount, and give the subset's count");
    return with(question -> question.subsets.add(members));
  }

  /**
   * This question for each value of a key, in one pass. Each group's answer is the one that {@link
   * #where} would give. For a histogram, group a count by the bin. A group is named by its key's
   * {@code toString()}, or by an array's elements, so keys with the same text are one group.
   *
   * @throws IllegalStateException after {@link #overKnownCount}, or for a calibrated question with
   *     {@link Variance#DIFFERENCE}
   * @since 0.3.0
   */
  public <U extends T> GroupedEstimator<U> groupedBy(Dimension<U> key) {
    Objects.requireNonNull(key, "The key is null");
    require(
        !hasKnownCount(), "A mean over a known count cannot be grouped: each group has its own");
    require(
        questions.stream().noneMatch(q -> q.isCalibrated() && q.variance == Variance.DIFFERENCE),
        "A calibrated question cannot be grouped with Variance.DIFFERENCE. Use stratifiedBy");
    return new GroupedEstimator<>(new Estimator<U>(this.<U>with(question -> {}).questions, key));
  }

  /**
   * A copy that takes your word that every such record had probability 1, as when all errors are
   * kept. Without it, an interval allows for such records among those that were dropped. It narrows
   * a question that singles out just these records: by a {@link #where}, or by a variable that is 0
   * for all others. A sampled record that contradicts it is refused.
   *
   * @since 0.3.0
   */
  public <U extends T> Estimator<U> alwaysKept(Subset<U> records) {
    Objects.requireNonNull(records, "The subset is null");
    return with(question -> question.alwaysKept.add(records));
  }

  /**
   * A copy whose intervals are meant to hold the true value this often, such as 0.99.
   *
   * @throws IllegalArgumentException unless 0 &lt; confidence &lt; 1
   */
  public Estimator<T> withConfidence(double confidence) {
    return with(question -> question.confidence = Intervals.checkConfidence(confidence));
  }

  /**
   * A copy that finds the width of its interval in the given way. It has no effect on a quantile,
   * or together with {@link #stratifiedBy}.
   */
  public Estimator<T> withVariance(Variance variance) {
    Objects.requireNonNull(variance, "The variance method is null");
    return with(question -> question.variance = variance);
  }

  /**
   * A copy with the narrower interval that a sample earns if each key had its own sampler. Give the
   * key that the sampler was keyed by, or a constant for one sampler or one reservoir. The value
   * does not change. The interval is too narrow for a Poisson (coin-flip) sample, for any finer
   * key, and for a sample that was filtered. Records whose {@link Sampled#stamp() stamp} is a
   * dealer's or a later stage's keep the default interval.
   *
   * @since 0.2.0
   */
  public <U extends T> Estimator<U> stratifiedBy(Stratum<U> key) {
    Objects.requireNonNull(key, "The key is null");
    return with(question -> question.stratum = key);
  }

  /**
   * A copy that corrects the estimate by how far the sample misses the known total of another
   * variable (the regression estimator). The total is over all records, also those outside {@link
   * #where}. Call it once for each variable, at most 8 times; the variable of a known count is
   * {@code record -> 1}. If the sample contradicts the total, the estimate is not reliable.
   *
   * @throws IllegalArgumentException if the total is not finite, or is the ninth
   * @throws IllegalStateException for a quantile, distinct keys or a difference
   * @see <a href="https://doi.org/10.1080/01621459.1992.10475217">Deville and Särndal (1992),
   *     Calibration estimators in survey sampling</a>
   * @since 0.2.0
   */
  public <U extends T> Estimator<U> calibratedTo(Measure<U> variable, double knownTotal) {
    require(
        questions.size() == 1 && questions.get(0).kind.isSum(),
        "Only a total, count, mean or ratio can be calibrated");
    double[] totals = Terms.append(question().knownTotals, knownTotal);
    Checks.inRange("The number of known totals", totals.length, 1, Calibration.MOST_VARIABLES);
    if (!Double.isFinite(knownTotal)) {
      throw new IllegalArgumentException("A known total must be finite, but was " + knownTotal);
    }
    Objects.requireNonNull(variable, "The variable is null");
    return with(
        question -> {
          question.calibrationVariables.add(variable);
          question.knownTotals = totals;
        });
  }

  /**
   * A copy of a mean that divides the estimated total by the true number of records, such as a
   * first stage's {@link Sample#count()}. That is far better where the sample was weighted by the
   * variable itself.
   *
   * @throws IllegalArgumentException if the count is below 1
   * @throws IllegalStateException unless this is a mean
   * @since 0.2.0
   */
  public Estimator<T> overKnownCount(long count) {
    require(
        questions.size() == 1 && question().mean, "Only a mean can be taken over a known count");
    Checks.inRange("The known count", count, 1, Long.MAX_VALUE);
    return with(question -> question.knownCount = count);
  }

  /**
   * This question about the recent past: a record counts once if its time is {@code now}, half if
   * it is a half-life older, and so on. Later records are left out. Ask it of a sample that was
   * drawn with this half-life, or with none. Where the sample shows a much shorter one, the answer
   * is not reliable.
   *
   * @param time a record's time in epoch milliseconds, the same that the sampler went by
   * @throws IllegalArgumentException if the half-life is below 1 ms or above 365,000 days
   * @throws IllegalStateException for distinct keys, a known total or count, or a difference
   *     between a total and a figure of another kind
   * @since 0.3.0
   */
  public <U extends T> Statistic<U, Estimate> decayed(
      Duration halfLife, ToLongFunction<U> time, long now) {
    return new DecayedEstimator<U>(this.<U>with(question -> {}), halfLife, time, now);
  }

  @Override
  public Estimate estimate(Iterable<? extends Sampled<? extends T>> sample) {
    return WholeSample.verdict(sample, this).apply(fill(sample, Integer.MAX_VALUE).estimate(this));
  }

  /** Internal: for the host that opens them. */
  @Internal
  @Override
  public List<?> functions() {
    List<Object> all = new ArrayList<>();
    questions.forEach(question -> all.addAll(question.functions()));
    if (grouping != null) {
      all.add(grouping);
    }
    return all;
  }

  /** The limit is on the strata, keys, values or groups that are kept apart. */
  EstimateAccumulator fill(Iterable<? extends Sampled<? extends T>> sample, int limit) {
    EstimateAccumulator accumulator = Accumulators.start(this, limit);
    for (Sampled<? extends T> record : sample) {
      accumulator.add(this, record);
    }
    return accumulator;
  }

  /** Whether any of its figures is about the record. */
  boolean contains(T record) {
    for (Question<T> question : questions) {
      if (question.contains(record)) {
        return true;
      }
    }
    return false;
  }

  Estimator<T> ungrouped() {
    return ungrouped;
  }

  List<Question<T>> questions() {
    return questions;
  }

  /** For the state of a single figure. */
  Question<T> question() {
    Question.checkSame(questions.size() == 1);
    return questions.get(0);
  }

  @Nullable Dimension<? super T> grouping() {
    return grouping;
  }

  double confidence() {
    return questions.get(0).confidence;
  }

  private boolean hasKnownCount() {
    return questions.stream().anyMatch(question -> question.knownCount > 0);
  }

  <U extends T> Estimator<U> with(Consumer<Question<U>> change) {
    List<Question<U>> copies = new ArrayList<>();
    questions.forEach(question -> copies.add(question.<U>copy()));
    copies.forEach(change);
    return new Estimator<U>(copies, null);
  }

  static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalStateException(message);
    }
  }
}
