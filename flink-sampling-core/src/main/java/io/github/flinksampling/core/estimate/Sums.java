package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The state of a total, count, mean or ratio. {@link SumsReader} turns it into an estimate.
 *
 * <p>A record that passed stages of whole keys with probability p, and all stages with &pi;, adds p
 * - &pi; times its own square to the variance. {@link KeyTotals} has the rest.
 *
 * <p>The saved words, after the kind: the number of calibration variables; the {@link Tally}; the
 * sums of |v|, v, u and each z; the {@link Moments} to degree 4; then the {@link Differences},
 * {@link Calibration}, {@link Strata} and {@link KeyTotals}. The format of 0.2.0 ends there. The
 * tally's rates, the members' {@link WeightClasses} and each stratum's number of members follow.
 */
final class Sums implements Figure {
  static final int KEY_GROUPS = 1024;

  final Tally tally = new Tally();
  final double[] totals;
  final Moments coins;
  final Differences differences;
  final Calibration calibration;
  final Strata strata;
  final KeyTotals keys;
  final WeightClasses byWeight = new WeightClasses(Unseen.COLUMNS);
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
  public <T> void add(Question<T> question, Sampled<? extends T> record) {
    addAndGetTerms(question, record);
  }

  /** Null for a record that is no member. */
  <T> double @Nullable [] addAndGetTerms(Question<T> question, Sampled<? extends T> record) {
    check(question);
    boolean declared = question.isAlwaysKept(record);
    int passed = question.subsetsPassed(record.value());
    boolean member = passed == question.subsets.size();
    double[] terms = question.termsOf(record, member);
    add(member, terms, question.stratumOf(record.value()), record);
    tally.kept.add(question, declared, passed, terms[0]);
    return member ? terms : null;
  }

  /** The stratum is {@link Question#NO_STRATUM} if there is none. */
  void add(boolean member, double[] terms, long stratum, Sampled<?> record) {
    tally.add(member, record);
    if (member) {
      byWeight.add(record.weight(), Unseen.columnsOf(terms, record.weight()));
    }
    Terms.add(totals, 1, terms);
    absoluteDenominator += Math.abs(terms[1]);
    moveCentre();
    calibration.add(record.probability(), terms);
    KeyDraws draws = record.keyDraws();
    if (member || !Terms.allZero(terms)) {
      keys.add(draws, 0, terms);
    }
    double missed = draws.probability() - record.probability();
    if (missed > 0) {
      coins.addCoin(missed, terms);
      // A stamp shows a dealer or an earlier stage, whose error no stratum or neighbour cancels.
      // To them the record is like one outside the subset, and it keeps the variance of a coin.
      boolean alone = record.stampOrNull() != null;
      if (alone) {
        differences.addAlone(missed, terms);
      } else {
        differences.add(terms);
      }
      if (stratum != Question.NO_STRATUM) {
        strata.add(
            stratum, member && !alone, missed, alone ? new double[terms.length] : terms, centre());
      }
    }
  }

  @Override
  public void addGap() {
    differences.add(new double[totals.length]);
  }

  @Override
  public void completeFrom(Figure whole, Question<?> question) {
    completeFrom((Sums) whole, question.isCalibrated());
  }

  /** Outside the group u and v are 0, so only the sums without them differ from the whole's. */
  void completeFrom(Sums whole, boolean calibrated) {
    int shared = calibrated ? Terms.FIXED : totals.length;
    tally.completeFrom(whole.tally);
    strata.completeFrom(whole.strata, shared);
    if (calibrated) {
      System.arraycopy(whole.totals, shared, totals, shared, totals.length - shared);
      coins.copyTermsFrom(shared, whole.coins);
      calibration.completeFrom(whole.calibration);
      keys.completeFrom(whole.keys, shared);
    }
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Question.checkSame(
        accumulator instanceof Sums && ((Sums) accumulator).totals.length == totals.length);
    Sums other = (Sums) accumulator;
    tally.merge(other.tally);
    byWeight.merge(other.byWeight);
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
  public Estimate estimate(Question<?> question) {
    check(question);
    return new SumsReader(this, question).estimate();
  }

  private void check(Question<?> question) {
    Question.checkSame(
        question.kind.isSum() && Terms.FIXED + question.knownTotals.length == totals.length);
  }

  /**
   * How many members are missed together: 1 without whole keys, or if they were too many to count.
   */
  double membersPerKey() {
    double count = keys.count();
    return count == 0 ? 1 : Math.max(1, (double) tally.uncertainMembers / count);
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
  public void save(LongStream.Builder out) {
    saveFields(out.add(Accumulators.SUMS));
  }

  void saveFields(LongStream.Builder out) {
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
    tally.saveRates(out);
    byWeight.save(out);
    strata.saveMembers(out);
  }

  static Sums restore(Words words, boolean withRates) {
    int variables = words.nextInt("the number of known totals", 0, Calibration.MOST_VARIABLES);
    Sums sums = restoreUpToDifferences(words, variables, 4);
    sums.calibration.restore(words);
    sums.strata.restore(words, sums.tally.records);
    sums.keys.restore(words);
    if (withRates) {
      sums.tally.restoreRates(words);
      sums.byWeight.restore(words);
      sums.strata.restoreMembers(words);
    }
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
