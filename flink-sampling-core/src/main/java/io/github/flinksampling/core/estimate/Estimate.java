package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Estimator} answers: a value, with its standard error and a confidence interval
 * that is meant to hold the true value. The interval allows for skew, so the value need not be at
 * its middle. Immutable.
 *
 * <p>Check {@link #isReliable()} before you trust the interval.
 *
 * <p>The standard error and the ends of the interval are never NaN. When the sample cannot show how
 * large the error is, they are infinite and {@link #isBounded()} is false: with no record, with
 * only zeros, or for a mean of values that all agree. When every sampled record had probability 1,
 * the standard error is 0 and the interval is the value itself.
 */
public class Estimate {
  static final int WORDS = 6;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final double value;
  private final double standardError;
  private final double lower;
  private final double upper;

  /** Negated if the estimate is reliable: with one more field, Kryo could not read stored ones. */
  private final double confidence;

  private final long sampleSize;

  Estimate(
      double value,
      double standardError,
      double lower,
      double upper,
      double confidence,
      long sampleSize,
      boolean reliable) {
    this.value = value;
    this.standardError = standardError;
    this.lower = lower;
    this.upper = upper;
    this.confidence = reliable ? -confidence : confidence;
    this.sampleSize = sampleSize;
  }

  /**
   * Internal: restores what {@link #save()} returned, for the subclass that Flink can serialize.
   */
  @Internal
  protected Estimate(long[] saved) {
    Words words = new Words(saved, WORDS);
    sampleSize = words.nextLong("the sample size", 0, Long.MAX_VALUE);
    confidence = words.nextDouble("the confidence", -1, 1);
    if (!(confidence() > 0 && confidence() < 1)) {
      throw new CorruptStateException("the confidence is " + confidence);
    }
    standardError = words.nextDouble("the standard error", 0, INFINITY);
    lower = words.nextDouble("the lower end", -INFINITY, Double.MAX_VALUE);
    upper = words.nextDouble("the upper end", Math.max(lower, -Double.MAX_VALUE), INFINITY);
    boolean undefined = Double.isNaN(Double.longBitsToDouble(saved[5])) && upper == INFINITY;
    value = undefined ? Double.NaN : words.nextDouble("the estimate", lower, upper);
  }

  /** Internal: restores what {@link #save()} returned. */
  @Internal
  public static Estimate restore(long[] saved) {
    return new Estimate(saved);
  }

  /**
   * Internal: the estimate as six words.
   *
   * <pre>
   * 0     sample size
   * 1     confidence, negated if the estimate is reliable (a double, as are the rest)
   * 2     standard error
   * 3, 4  lower and upper end
   * 5     value
   * </pre>
   */
  @Internal
  public final long[] save() {
    return new long[] {
      sampleSize,
      Words.of(confidence),
      Words.of(standardError),
      Words.of(lower),
      Words.of(upper),
      Double.doubleToLongBits(value)
    };
  }

  /**
   * The estimated value. It is NaN for a mean or quantile of no records, for a ratio with a
   * denominator of 0, and for a question that was added after its window had opened.
   */
  public final double value() {
    return value;
  }

  /** The estimated standard deviation of the value over repeated samples. */
  public final double standardError() {
    return standardError;
  }

  /** The lower end of the interval. */
  public final double lower() {
    return lower;
  }

  /** The upper end of the interval. */
  public final double upper() {
    return upper;
  }

  /** How often such an interval is meant to hold the true value, such as 0.95. */
  public final double confidence() {
    return Math.abs(confidence);
  }

  /** How many sampled records the estimate rests on: for a subset, its sampled members. */
  public final long sampleSize() {
    return sampleSize;
  }

  /** Whether the sample could show how large the error is, so that the interval is finite. */
  public final boolean isBounded() {
    return lower > -INFINITY && upper < INFINITY;
  }

  /**
   * Whether the interval can be trusted, as far as the sample can show. It is false if the sample
   * is too thin or too skewed for the interval, which may then miss far more often than its
   * confidence says.
   *
   * <p>An interval that is a point is reliable only if it comes from a {@code Sample} that holds
   * every record it saw, or is about records that were {@linkplain Estimator#alwaysKept always
   * kept}. An estimate that release 0.1.0 stored was never judged, and counts as not reliable.
   *
   * @since 0.2.0
   */
  public final boolean isReliable() {
    return confidence < 0;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final double getValue() {
    return value;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final double getStandardError() {
    return standardError;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final double getLower() {
    return lower;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final double getUpper() {
    return upper;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final double getConfidence() {
    return confidence();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public final long getSampleSize() {
    return sampleSize;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Estimate && Arrays.equals(save(), ((Estimate) other).save());
  }

  @Override
  public final int hashCode() {
    return Arrays.hashCode(save());
  }

  @Override
  public final String toString() {
    String percent = BigDecimal.valueOf(confidence()).movePointRight(2).toPlainString();
    return String.format(
        Locale.ROOT,
        "%.6g (%s%% interval %.6g to %.6g, sample size %d%s)",
        value,
        percent,
        lower,
        upper,
        sampleSize,
        isReliable() ? "" : ", not reliable");
  }
}
