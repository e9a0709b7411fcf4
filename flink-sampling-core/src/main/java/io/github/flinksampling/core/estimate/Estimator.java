package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.Statistic;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.HasFunctions;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Xxh64;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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
  static final long NO_STRATUM = 0;
  private static final long serialVersionUID = 1L;

  enum Kind {
    TOTAL,
    COUNT,
    RATIO,
    QUANTILE,
    DISTINCT_KEYS;

    boolean isSum() {
      return this == TOTAL || this == COUNT || this == RATIO;
    }
  }

  private final Kind kind;
  private final Measure<? super T> numerator;
  private final Measure<? super T> denominator;
  private final ArrayList<Measure<? super T>> calibrationVariables = new ArrayList<>();
  private final ArrayList<Subset<? super T>> subsets = new ArrayList<>();

  // These change only in a copy that has not been returned yet.
  private @Nullable Stratum<? super T> stratum;
  private Variance variance = Variance.POISSON;
  private double confidence = 0.95;
  private double[] knownTotals = {};
  private boolean mean;
  private long knownCount;
  private double level;

  private Estimator(Kind kind, Measure<? super T> numerator, Measure<? super T> denominator) {
    this.kind = kind;
    this.numerator = Objects.requireNonNull(numerator, "The variable is null");
    this.denominator = Objects.requireNonNull(denominator, "The denominator is null");
  }

  /** The sum of a variable over all records, sampled or not. */
  public static <T> Estimator<T> total(Measure<T> variable) {
    return new Estimator<T>(Kind.TOTAL, variable, record -> 0);
  }

  /** The number of records, sampled or not. */
  public static <T> Estimator<T> count() {
    return new Estimator<T>(Kind.COUNT, record -> 1, record -> 0);
  }

  /** The mean of a variable: its estimated total over the estimated count. */
  public static <T> Estimator<T> mean(Measure<T> variable) {
    Estimator<T> estimator = ratio(variable, record -> 1);
    estimator.mean = true;
    return estimator;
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
    Estimator<T> estimator = new Estimator<T>(Kind.QUANTILE, variable, record -> 0);
    estimator.level = q;
    return estimator;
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
   * A copy that is about the members of a subset only; a second call narrows it further. The
   * variable is not read from other records. Use this rather than filtering the sample: {@link
   * #stratifiedBy}, {@link #calibratedTo} and {@link Variance#DIFFERENCE} have to see the other
   * records too.
   *
   * @throws IllegalStateException after {@link #overKnownCount}, whose count it would outdate
   */
  public <U extends T> Estimator<U> where(Subset<U> members) {
    Objects.requireNonNull(members, "The subset is null");
    require(knownCount == 0, "Call where before overKnownCount, and give the subset's count");
    Estimator<U> copy = copy();
    copy.subsets.add(members);
    return copy;
  }

  /**
   * A copy whose intervals are meant to hold the true value this often, such as 0.99.
   *
   * @throws IllegalArgumentException unless 0 &lt; confidence &lt; 1
   */
  public Estimator<T> withConfidence(double confidence) {
    Estimator<T> copy = copy();
    copy.confidence = Intervals.checkConfidence(confidence);
    return copy;
  }

  /**
   * A copy that finds the width of its interval in the given way. It has no effect on a quantile,
   * or together with {@link #stratifiedBy}.
   */
  public Estimator<T> withVariance(Variance variance) {
    Estimator<T> copy = copy();
    copy.variance = Objects.requireNonNull(variance, "The variance method is null");
    return copy;
  }

  /**
   * A copy with the narrower interval that a sample earns if each key had its own sampler. Give the
   * key that the sampler was keyed by, or a constant for one sampler or one reservoir. The value
   * does not change. The interval is too narrow for a Poisson (coin-flip) sample, for any finer
   * key, and for a sample that was filtered.
   *
   * @since 0.2.0
   */
  public <U extends T> Estimator<U> stratifiedBy(Stratum<U> key) {
    Estimator<U> copy = copy();
    copy.stratum = Objects.requireNonNull(key, "The key is null");
    return copy;
  }

  /**
   * A copy that corrects the estimate by how far the sample misses the known total of another
   * variable (the regression estimator). The total is over all records, also those outside {@link
   * #where}. Call it once for each variable, at most 8 times; the variable of a known count is
   * {@code record -> 1}. If the sample contradicts the total, the estimate is not reliable.
   *
   * @throws IllegalArgumentException if the total is not finite, or is the ninth
   * @throws IllegalStateException for a quantile or distinct keys
   * @see <a href="https://doi.org/10.1080/01621459.1992.10475217">Deville and Särndal (1992),
   *     Calibration estimators in survey sampling</a>
   * @since 0.2.0
   */
  public <U extends T> Estimator<U> calibratedTo(Measure<U> variable, double knownTotal) {
    require(kind.isSum(), "Only a total, count, mean or ratio can be calibrated");
    Checks.inRange(
        "The number of known totals", knownTotals.length + 1L, 1, Calibration.MOST_VARIABLES);
    if (!Double.isFinite(knownTotal)) {
      throw new IllegalArgumentException("A known total must be finite, but was " + knownTotal);
    }
    Estimator<U> copy = copy();
    copy.calibrationVariables.add(Objects.requireNonNull(variable, "The variable is null"));
    copy.knownTotals = Terms.append(knownTotals, knownTotal);
    return copy;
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
    require(mean, "Only a mean can be taken over a known count");
    Estimator<T> copy = copy();
    copy.knownCount = Checks.inRange("The known count", count, 1, Long.MAX_VALUE);
    return copy;
  }

  @Override
  public Estimate estimate(Iterable<? extends Sampled<? extends T>> sample) {
    EstimateAccumulator accumulator = start(Integer.MAX_VALUE);
    for (Sampled<? extends T> record : sample) {
      accumulator.add(this, record);
    }
    Estimate estimate = accumulator.estimate(this);
    if (estimate.isBounded() && isCensus(sample)) {
      double value = estimate.value();
      return new Estimate(value, 0, value, value, confidence, estimate.sampleSize(), true);
    }
    return estimate;
  }

  /** Internal: for the host that opens them. */
  @Internal
  @Override
  public List<?> functions() {
    List<Object> all = new ArrayList<>(List.of(numerator, denominator));
    all.addAll(subsets);
    all.addAll(calibrationVariables);
    if (stratum != null) {
      all.add(stratum);
    }
    return all;
  }

  /** Only a {@link Sample} can prove that nothing was left out. */
  private boolean isCensus(Iterable<?> records) {
    if (!(records instanceof Sample) || knownTotals.length > 0) {
      return false;
    }
    Sample<?> sample = (Sample<?>) records;
    return !sample.comesFromASample()
        && sample.count() == sample.size()
        && sample.stream().allMatch(record -> record.probability() == 1);
  }

  private <U extends T> Estimator<U> copy() {
    Estimator<U> copy = new Estimator<U>(kind, numerator, denominator);
    copy.calibrationVariables.addAll(calibrationVariables);
    copy.subsets.addAll(subsets);
    copy.stratum = stratum;
    copy.variance = variance;
    copy.confidence = confidence;
    copy.knownTotals = knownTotals;
    copy.mean = mean;
    copy.knownCount = knownCount;
    copy.level = level;
    return copy;
  }

  /** The limit is on the strata, keys or values that are kept apart. */
  EstimateAccumulator start(int limit) {
    if (kind == Kind.DISTINCT_KEYS) {
      return new DistinctKeys(limit);
    }
    return kind == Kind.QUANTILE ? new Distribution(limit) : new Sums(knownTotals.length, limit);
  }

  boolean contains(T record) {
    for (int i = 0; i < subsets.size(); i++) {
      if (!subsets.get(i).contains(record)) {
        return false;
      }
    }
    return true;
  }

  double valueOf(T record) {
    return numerator.of(record);
  }

  double[] termsOf(Sampled<? extends T> sampled, boolean member) {
    T record = sampled.value();
    double probability = sampled.probability();
    double[] terms = new double[Terms.FIXED + knownTotals.length];
    if (member) {
      terms[0] = Terms.expand(numerator.of(record), probability);
      terms[1] = Terms.expand(denominator.of(record), probability);
    }
    for (int i = 0; i < knownTotals.length; i++) {
      terms[Terms.FIXED + i] = Terms.expand(calibrationVariables.get(i).of(record), probability);
    }
    return terms;
  }

  /** A hash of the key's text, which unlike many hash codes is the same in every JVM. */
  long stratumOf(T record) {
    return stratum == null
        ? NO_STRATUM
        : Xxh64.of(Arrays.deepToString(new Object[] {stratum.of(record)}), 0);
  }

  Kind kind() {
    return kind;
  }

  boolean isStratified() {
    return stratum != null;
  }

  Variance variance() {
    return variance;
  }

  double confidence() {
    return confidence;
  }

  double[] knownTotals() {
    return knownTotals;
  }

  /** Zero if it is not known. */
  long knownCount() {
    return knownCount;
  }

  double level() {
    return level;
  }

  static void checkSameQuestion(boolean same) {
    require(
        same,
        "The restored state of this estimate belongs to another question. Keep the old estimator, or"
            + " give the operator a new uid and allow non-restored state to start afresh.");
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalStateException(message);
    }
  }
}
