package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The state of a total, count, mean or ratio from which records can be taken back, in any order.
 * Nothing is rounded before the answer: in doubles, one large record that came and went would leave
 * more noise in the sums of fourth powers than the other records are worth.
 *
 * <p>It answers by {@link Variance#POISSON}, and knows no subsets, strata, known totals or units.
 * Counts may be negative, since a partial aggregate can see a retraction without its record.
 *
 * <p>The saved words: -4; the number of records, and of those with a probability below 1; then, as
 * {@link ExactNumber}s, the sums of u, v and |v| (see {@link Terms}), and the weighted products of
 * u and v in the order of {@link Monomials}.
 */
@Internal
public final class ExactSums {
  private static final long TAG = -4;
  private static final long MOST_RECORDS = 1L << 61;
  private static final int DEGREE = 4;
  private static final Monomials PRODUCTS = Monomials.of(Terms.FIXED, DEGREE);

  private final ExactNumber[] totals = zeros(Terms.FIXED + 1);
  private ExactNumber[] products = zeros(PRODUCTS.factors.length);
  private long records;
  private long uncertain;

  /** Adds a sampled record as the estimator sees it. A refused record changes nothing. */
  public <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    change(1, estimator.termsOf(record, true), record.probability());
  }

  /** Undoes {@link #add}. */
  public <T> void remove(Estimator<T> estimator, Sampled<? extends T> record) {
    change(-1, estimator.termsOf(record, true), record.probability());
  }

  private void change(int sign, double[] terms, double probability) {
    records += sign;
    uncertain += probability < 1 ? sign : 0;
    addTotals(sign * terms[0], sign * terms[1], sign * Math.abs(terms[1]));
    ExactNumber[] exact = {ExactNumber.of(terms[0]), ExactNumber.of(terms[1])};
    for (int k = 0; k < products.length; k++) {
      int[] factors = PRODUCTS.factors[k];
      ExactNumber product =
          ExactNumber.of(sign * Moments.coinWeight(1 - probability, factors.length));
      // Last factor first: a total has no v, so most of its products end at once.
      for (int i = factors.length - 1; i >= 0; i--) {
        product = product.times(exact[factors[i]]);
      }
      products[k] = products[k].plus(product);
    }
  }

  private void addTotals(double... values) {
    Arrays.setAll(totals, k -> totals[k].plus(ExactNumber.of(values[k])));
  }

  /** Adds the other's records and retractions, leaving the other as it is. */
  public void merge(ExactSums other) {
    records += other.records;
    uncertain += other.uncertain;
    Arrays.setAll(totals, k -> totals[k].plus(other.totals[k]));
    Arrays.setAll(products, k -> products[k].plus(other.products[k]));
  }

  /** Whether no more records were added than removed. */
  public boolean isEmpty() {
    return records <= 0;
  }

  /** What the estimator would answer from the records that remain. */
  public Estimate estimate(Estimator<?> estimator) {
    if (uncertain < 0 || uncertain > records) {
      return EstimateAccumulator.unanswered(estimator);
    }
    Sums sums = new Sums(0, 0);
    sums.tally.records = records;
    sums.tally.members = records;
    sums.tally.uncertainMembers = uncertain;
    // A maximum cannot be taken back. The Poisson variance asks only whether this is 0.
    sums.tally.largestProbability = uncertain > 0 ? Math.nextDown(1.0) : 0;
    Arrays.setAll(sums.totals, k -> totals[k].rounded());
    sums.absoluteDenominator = totals[Terms.FIXED].rounded();
    ExactNumber[] centred = withMultipleOfV(products, -sums.centre());
    sums.coins.set(sums.centre(), k -> centred[k].rounded());
    return sums.estimate(estimator);
  }

  /** The products with u + multiple &middot; v in place of u. */
  private static ExactNumber[] withMultipleOfV(ExactNumber[] products, double multiple) {
    ExactNumber step = ExactNumber.of(multiple);
    ExactNumber[] moved = products.clone();
    PRODUCTS.replaceFirstTerm((k, shifted) -> moved[k] = moved[k].plus(step.times(moved[shifted])));
    return moved;
  }

  /** The whole state. */
  public long[] save() {
    LongStream.Builder out = LongStream.builder().add(TAG).add(records).add(uncertain);
    for (ExactNumber total : totals) {
      total.save(out);
    }
    for (ExactNumber product : products) {
      product.save(out);
    }
    return out.build().toArray();
  }

  /**
   * The sums that saved these words, or that an {@link EstimateAccumulator} of sums saved.
   *
   * @throws CorruptStateException if neither could have
   */
  public static ExactSums restore(long[] saved) {
    Words words = new Words(saved);
    if (words.nextWord() != TAG) {
      return continuing(EstimateAccumulator.restore(saved));
    }
    ExactSums sums = new ExactSums();
    sums.records = words.nextLong("the count of records", -MOST_RECORDS, MOST_RECORDS);
    sums.uncertain = words.nextLong("the count of uncertain records", -MOST_RECORDS, MOST_RECORDS);
    Arrays.setAll(sums.totals, k -> ExactNumber.restore(words, "a total", Terms.LARGEST_SUM));
    Arrays.setAll(
        sums.products, k -> ExactNumber.restore(words, "a sum of products", Moments.LARGEST_SUM));
    words.end();
    return sums;
  }

  private static ExactSums continuing(EstimateAccumulator accumulator) {
    if (!(accumulator instanceof Sums) || ((Sums) accumulator).totals.length != Terms.FIXED) {
      throw new CorruptStateException("the words are those of another kind of estimate");
    }
    Sums rounded = (Sums) accumulator;
    ExactSums sums = new ExactSums();
    sums.records = rounded.tally.members;
    sums.uncertain = rounded.tally.uncertainMembers;
    sums.addTotals(rounded.totals[0], rounded.totals[1], rounded.absoluteDenominator);
    Arrays.setAll(sums.products, k -> ExactNumber.of(rounded.coins.sum(k)));
    sums.products = withMultipleOfV(sums.products, rounded.coins.centre());
    return sums;
  }

  private static ExactNumber[] zeros(int length) {
    ExactNumber[] zeros = new ExactNumber[length];
    Arrays.fill(zeros, ExactNumber.ZERO);
    return zeros;
  }
}
