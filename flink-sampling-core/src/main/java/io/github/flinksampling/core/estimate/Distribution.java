package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.ValueBins.Bin;
import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;
import org.apache.commons.math3.distribution.BetaDistribution;

/**
 * The state of a quantile, and its interval (Woodruff, 1952): an interval for the share of records
 * up to the estimate, mapped back through the weighted distribution. The share gets Clopper and
 * Pearson's limits, on as many records as a simple random sample would need for the same variance.
 *
 * <p>The saved words, after the kind: the {@link Sums} of the count, the {@link ValueBins}, and the
 * {@link KeyTotals} by value.
 */
final class Distribution implements EstimateAccumulator {
  static final long TAG = -2;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** Few groups, so that each has room for many bins. */
  private static final int KEY_GROUPS = 48;

  /** Beyond this, the limits are the share itself to more digits than a sample can tell. */
  private static final double MOST_RECORDS = 1e10;

  private static final double FEWEST_RECORDS_IN_A_TAIL = 5;

  private final Sums count;
  private final ValueBins values;
  private final KeyTotals keys;

  Distribution(int limit) {
    this(new Sums(0, limit), limit);
  }

  private Distribution(Sums count, int limit) {
    this.count = count;
    values = new ValueBins(limit);
    keys = new KeyTotals(1, (int) Math.min(Integer.MAX_VALUE, 2L * limit), KEY_GROUPS);
  }

  @Override
  public <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    Estimator.checkSameQuestion(estimator.kind() == Estimator.Kind.QUANTILE);
    if (!estimator.contains(record.value())) {
      skip(record.probability());
      return;
    }
    // Adding 0 turns -0 into 0, so that both share a bin.
    double value = Terms.finite(estimator.valueOf(record.value())) + 0.0;
    double weight = Terms.expand(1, record.probability());
    count.add(true, new double[] {weight, 0}, Estimator.NO_STRATUM, record);
    double missed = Math.max(0, record.keyDraws().probability() - record.probability());
    values.add(value, weight, missed * weight * weight);
    keys.add(record.keyDraws(), ValueBins.positionOf(value), new double[] {weight});
  }

  @Override
  public void skip(double probability) {
    count.skip(probability);
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Estimator.checkSameQuestion(accumulator instanceof Distribution);
    Distribution other = (Distribution) accumulator;
    count.merge(other.count);
    values.merge(other.values);
    keys.merge(other.keys);
  }

  @Override
  public Estimate estimate(Estimator<?> estimator) {
    Estimator.checkSameQuestion(estimator.kind() == Estimator.Kind.QUANTILE);
    Intervals intervals = new Intervals(estimator.confidence(), count.tally.members);
    if (count.tally.members == 0) {
      return intervals.unbounded(Double.NaN);
    }
    double q = estimator.level();
    Bin bin = values.reaching(q);
    double z = intervals.normalQuantile();
    if (count.tally.allCertain()) {
      return intervals.between(bin.most, error(bin.least, bin.most, z), bin.least, bin.most, false);
    }
    Estimate members = count.estimate(Estimator.count());
    if (!members.isBounded()) {
      return intervals.unbounded(bin.most);
    }
    double records = effectiveRecords(bin, members);
    if (keys.units() > 1) {
      records *= Math.pow(z / intervals.quantile(keys.units() - 1.0), 2);
    }
    if (!(records >= 1)) {
      return intervals.unbounded(bin.most);
    }
    double tail = (1 - estimator.confidence()) / 2;
    // With ties the share up to the estimate exceeds q. Each end starts from its own side of that.
    double share = Math.max(q, shareUpTo(ValueBins.positionOf(bin.most)));
    double lower =
        Math.pow(1 - q, records) > tail
            ? -INFINITY
            : values.reaching(lowerLimit(q, records, tail)).least;
    double upper =
        Math.pow(q, records) > tail
            ? INFINITY
            : values.reaching(1 - lowerLimit(1 - share, records, tail)).most;
    boolean reliable =
        members.isReliable() && records * Math.min(q, 1 - q) >= FEWEST_RECORDS_IN_A_TAIL;
    return intervals.between(
        bin.most, error(lower, upper, z), lower, Math.max(upper, bin.most), reliable);
  }

  private static double error(double lower, double upper, double z) {
    return upper > lower ? (upper - lower) / (2 * z) : 0;
  }

  private static double lowerLimit(double share, double records, double tail) {
    return share * records < 1e-3
        ? 0
        : Math.min(
            share,
            new BetaDistribution(null, share * records, (1 - share) * records + 1, 1e-12)
                .inverseCumulativeProbability(tail));
  }

  /** The fewer of those at the bin's two edges; from the count if all values share the bin. */
  private double effectiveRecords(Bin bin, Estimate members) {
    long within = (1L << Math.max(values.shift(), keys.shift())) - 1;
    long position = ValueBins.positionOf(bin.least);
    long first = position & ~within;
    double records =
        Math.min(
            first == Long.MIN_VALUE ? INFINITY : effectiveRecordsUpTo(first - 1),
            effectiveRecordsUpTo(position | within));
    return Math.min(
        MOST_RECORDS,
        records < INFINITY ? records : Math.pow(members.value() / members.standardError(), 2));
  }

  private double effectiveRecordsUpTo(long last) {
    double share = shareUpTo(last);
    double[] below = {1 - share};
    double[] above = {-share};
    double variance = keys.along(position -> position <= last ? below : above).variance;
    for (Bin bin : values.ascending()) {
      double residual = (ValueBins.positionOf(bin.least) <= last ? below : above)[0];
      variance += residual * residual * bin.variance;
    }
    double weight = values.weight();
    return variance > 0 ? share * (1 - share) * weight / variance * weight : INFINITY;
  }

  private double shareUpTo(long last) {
    double weight = 0;
    for (Bin bin : values.ascending()) {
      weight += ValueBins.positionOf(bin.least) <= last ? bin.weight : 0;
    }
    return weight / values.weight();
  }

  @Override
  public long[] save() {
    LongStream.Builder out = LongStream.builder().add(TAG);
    count.save(out);
    values.save(out);
    keys.save(out);
    return out.build().toArray();
  }

  static Distribution restore(Words words) {
    Distribution distribution = new Distribution(Sums.restore(words), STORED_LIMIT);
    distribution.values.restore(words, distribution.count.tally.members);
    distribution.keys.restore(words);
    return distribution;
  }
}
