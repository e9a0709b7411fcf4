package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.Statistic;
import io.github.flinksampling.core.internal.Checks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * A question in which a record counts d = 2^(-age / half-life) times.
 *
 * <p>The intervals judge what a sample may have missed by its records' weights 1 / &pi;, which for
 * old records are huge and beside the point. So they are given an ordinary sample whose weights are
 * in proportion to d / &pi;. Its probabilities are small, so that they get no credit for records
 * that were nearly certain, and err on the wide side. Certain records stay certain. Where a
 * probability cannot carry the weight, a factor on the record's terms does.
 */
final class DecayedEstimator<T> implements Statistic<T, Estimate> {
  /** The binary logarithm of the largest weight in that sample. Any other would do as well. */
  private static final int HEAVIEST = 20;

  private static final double LARGEST_CHANCE = 1.0 / 64;

  /** Of log d / &pi; in a half-life of age. It is 1/2 if that is 1.5 times the sampler's. */
  private static final double MOST_GROWTH = 0.5;

  /** Bare records are taken to have lost the past if d / &pi; doubles this often among them. */
  private static final int TELLING_DOUBLINGS = 3;

  private final Estimator<T> estimator;
  private final double halfLife;
  private final ToLongFunction<T> time;
  private final long now;
  private final boolean isTotal;

  DecayedEstimator(Estimator<T> estimator, Duration halfLife, ToLongFunction<T> time, long now) {
    this.estimator = estimator;
    this.halfLife = (double) Checks.millis("The half-life", halfLife);
    this.time = Objects.requireNonNull(time, "The time is null");
    this.now = now;
    isTotal = isTotal(estimator.questions().get(0));
    for (Question<T> question : estimator.questions()) {
      Estimator.require(
          question.kind != Question.Kind.DISTINCT_KEYS
              && !question.isCalibrated()
              && question.knownCount == 0,
          "Distinct keys, and questions with a known total or count, cannot be decayed");
      Estimator.require(
          isTotal(question) == isTotal,
          "A difference between a total and a figure of another kind cannot be decayed");
    }
  }

  private static boolean isTotal(Question<?> question) {
    return question.kind == Question.Kind.TOTAL || question.kind == Question.Kind.COUNT;
  }

  @Override
  public Estimate estimate(Iterable<? extends Sampled<? extends T>> sample) {
    List<Sampled<? extends T>> past = new ArrayList<>();
    long latest = Long.MIN_VALUE;
    for (Sampled<? extends T> record : sample) {
      long millis = time.applyAsLong(record.value());
      if (millis <= now) {
        // Refuses a record that contradicts the user's word, while it has its true probability.
        estimator.questions().forEach(question -> question.isAlwaysKept(record));
        past.add(record);
        latest = Math.max(latest, millis);
      }
    }
    double largest = Double.NEGATIVE_INFINITY;
    for (Sampled<? extends T> record : past) {
      largest = Math.max(largest, logWeight(record, latest));
    }
    double logUnit = past.isEmpty() ? 0 : largest - HEAVIEST;
    List<Sampled<? extends T>> standIns = new ArrayList<>();
    IdentityHashMap<Sampled<?>, Double> factors = new IdentityHashMap<>();
    for (Sampled<? extends T> record : past) {
      // The floor keeps a subset of very old records apart from an empty one.
      double weight = Math.pow(2, Math.max(-200, logWeight(record, latest) - logUnit));
      Sampled<? extends T> standIn = standIn(record, weight);
      standIns.add(standIn);
      factors.put(standIn, weight * standIn.probability());
    }
    Estimator<T> asked =
        estimator.with(question -> question.counts = record -> factors.getOrDefault(record, 1.0));
    Estimate estimate = asked.estimate(standIns);
    double scale = isTotal ? Math.pow(2, logUnit - halfLives(latest, now)) : 1;
    boolean sound = !fadesSooner(past, latest, WholeSample.isSuspect(sample));
    return WholeSample.verdict(sample, asked).apply(scaled(estimate, scale, sound));
  }

  /**
   * Whether the sample fades so much sooner than the question that it may have lost records that
   * still count. No sample names its half-life, but d / &pi; then grows with the age.
   */
  private boolean fadesSooner(
      List<Sampled<? extends T>> past, long latest, boolean hasLostThePast) {
    SimpleRegression byAge = new SimpleRegression();
    DoubleSummaryStatistics ages = new DoubleSummaryStatistics();
    for (Sampled<? extends T> record : past) {
      if (record.probability() < 1) {
        double age = halfLives(time.applyAsLong(record.value()), latest);
        byAge.addData(age, logWeight(record, latest));
        ages.accept(age);
      }
    }
    // NaN if the records are too few, or of one age.
    double growth = byAge.getSlope() - 2 * byAge.getSlopeStdErr();
    return growth > MOST_GROWTH
        && (hasLostThePast || growth * (ages.getMax() - ages.getMin()) > TELLING_DOUBLINGS);
  }

  /** Of d / &pi;, with the age at the latest record, so that a long silence costs no digits. */
  private double logWeight(Sampled<? extends T> record, long latest) {
    return -halfLives(time.applyAsLong(record.value()), latest)
        - Math.log(record.probability()) / Math.log(2);
  }

  private double halfLives(long from, long to) {
    return (to - from >= 0 ? (double) (to - from) : (double) to - (double) from) / halfLife;
  }

  private static <T> Sampled<T> standIn(Sampled<T> record, double weight) {
    double ofUnit = record.keyDraws().probability();
    double probability =
        record.probability() == ofUnit ? ofUnit : Math.min(1 / weight, ofUnit * LARGEST_CHANCE);
    return Sampled.of(record.value(), probability, record.keyDraws());
  }

  private static Estimate scaled(Estimate estimate, double scale, boolean sound) {
    double factor = Math.max(scale, Double.MIN_VALUE);
    return new Estimate(
        estimate.value() * factor,
        estimate.standardError() * factor,
        estimate.lower() * factor,
        estimate.upper() * factor,
        estimate.confidence(),
        estimate.sampleSize(),
        estimate.isReliable() && sound);
  }
}
