package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;

/**
 * The state of a total, count, mean or ratio. {@link SumsReader} turns it into an estimate.
 *
 * <p>A record that passed stages of whole keys with probability p, and all stages with &pi;, adds p
 * - &pi; times its own square to the variance. {@link KeyTotals} has the rest.
 *
 * <p>The saved words, after the kind: the number of calibration variables; the {@link Tally}; the
 * sums of |v|, v, u and each z; the {@link Moments} to degree 4; then the {@link Differences},
 * {@link Calibration}, {@link Strata} and {@link KeyTotals}.
 */
final class Sums implements EstimateAccumulator {
  static final long TAG = -1;
  private static final int KEY_GROUPS = 1024;

  final Tally tally = new Tally();
  final double[] totals;
  final Moments coins;
  final Differences differences;
  final Calibration calibration;
  final Strata strata;
  final KeyTotals keys;
  double absoluteDenominator;

  Sums(int variables, int limit) {
    int terms = Terms.FIXED + variables;
    totals = new double[terms];
    coins = new Moments(terms, 4);
    differences = new Differences(terms);
    calibration = new Calibration(variables);
    strata = new Strata(terms, limit);
    keys = new KeyTotals(terms, limit, KEY_GROUPS);
  }

  @Override
  public <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    checkQuestion(estimator);
    boolean member = estimator.contains(record.value());
    add(member, estimator.termsOf(record, member), estimator.stratumOf(record.value()), record);
  }

  /** The stratum is {@link Estimator#NO_STRATUM} if there is none. */
  void add(boolean member, double[] terms, long stratum, Sampled<?> record) {
    tally.add(member, record.probability());
    Terms.add(totals, 1, terms);
    absoluteDenominator += Math.abs(terms[1]);
    moveCentre();
    calibration.add(record.probability(), terms);
    KeyDraws draws = record.keyDraws();
    if (member || terms.length > Terms.FIXED) {
      keys.add(draws, 0, terms);
    }
    double missed = draws.probability() - record.probability();
    if (missed > 0) {
      coins.addCoin(missed, terms);
      differences.add(terms);
      if (stratum != Estimator.NO_STRATUM) {
        strata.add(stratum, missed, terms, centre());
      }
    }
  }

  @Override
  public void skip(double probability) {
    tally.add(false, probability);
    if (probability < 1) {
      differences.add(new double[totals.length]);
    }
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Estimator.checkSameQuestion(
        accumulator instanceof Sums && ((Sums) accumulator).totals.length == totals.length);
    Sums other = (Sums) accumulator;
    tally.merge(other.tally);
    Terms.add(totals, 1, other.totals);
    absoluteDenominator += other.absoluteDenominator;
    moveCentre();
    calibration.merge(other.calibration);
    if (other.tally.largestProbability > 0) {
      coins.add(other.coins);
      differences.append(other.differences);
      strata.merge(other.strata, centre());
      keys.merge(other.keys);
    }
  }

  @Override
  public Estimate estimate(Estimator<?> estimator) {
    checkQuestion(estimator);
    return new SumsReader(this, estimator).estimate();
  }

  private void checkQuestion(Estimator<?> estimator) {
    Estimator.checkSameQuestion(
        estimator.kind().isSum() && Terms.FIXED + estimator.knownTotals().length == totals.length);
  }

  /** The ratio so far. Dividing by the sum of |v| keeps it tame when signs are mixed. */
  double centre() {
    return absoluteDenominator < 1 / Terms.LARGEST
        ? 0
        : totals[0] / Math.copySign(absoluteDenominator, totals[1]);
  }

  private void moveCentre() {
    coins.moveCentreTo(centre());
    differences.moveCentreTo(centre());
  }

  @Override
  public long[] save() {
    LongStream.Builder out = LongStream.builder().add(TAG);
    save(out);
    return out.build().toArray();
  }

  void save(LongStream.Builder out) {
    tally.save(out.add(totals.length - Terms.FIXED));
    out.add(Words.of(absoluteDenominator)).add(Words.of(totals[1])).add(Words.of(totals[0]));
    for (int k = Terms.FIXED; k < totals.length; k++) {
      out.add(Words.of(totals[k]));
    }
    coins.save(out);
    differences.save(out);
    calibration.save(out);
    strata.save(out);
    keys.save(out);
  }

  static Sums restore(Words words) {
    int variables = words.nextInt("the number of known totals", 0, Calibration.MOST_VARIABLES);
    Sums sums = restoreUpToDifferences(words, variables, 4);
    sums.calibration.restore(words);
    sums.strata.restore(words, sums.tally.records);
    sums.keys.restore(words);
    return sums;
  }

  /** Those 25 words lack the fourth powers, so their reliability is judged by the third. */
  static Sums restoreFirstRelease(Words words) {
    return restoreUpToDifferences(words, 0, 3);
  }

  private static Sums restoreUpToDifferences(Words words, int variables, int degree) {
    Sums sums = new Sums(variables, STORED_LIMIT);
    sums.tally.restore(words);
    double most = sums.tally.members > 0 ? Terms.LARGEST_SUM : 0;
    double absolute = words.nextDouble("the absolute denominator", 0, most);
    sums.absoluteDenominator = absolute;
    sums.totals[1] = words.nextDouble("the denominator", -absolute, absolute);
    sums.totals[0] = words.nextDouble("the numerator", -most, most);
    for (int k = Terms.FIXED; k < sums.totals.length; k++) {
      sums.totals[k] = words.nextDouble("a calibration sum", -Terms.LARGEST_SUM, Terms.LARGEST_SUM);
    }
    sums.coins.restore(words, sums.centre(), degree);
    sums.differences.restore(words, sums.centre());
    return sums;
  }
}
