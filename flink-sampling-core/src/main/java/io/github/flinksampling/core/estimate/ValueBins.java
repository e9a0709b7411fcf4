package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * The weighted distribution of a variable. Each distinct value has its own bin until there are too
 * many; then as many of the values' last bits are ignored as it takes. The bins therefore do not
 * depend on the order of adding and merging.
 */
final class ValueBins {
  /** The values that agree in their leading bits. */
  static final class Bin {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    double weight;

    /** What the records' own coins add to the variance of the weight. */
    double variance;
  }

  private final int limit;
  private Map<Long, Bin> bins = new TreeMap<>();
  private int shift;

  ValueBins(int limit) {
    this.limit = limit;
  }

  /** A number that is ordered as the values are. */
  static long positionOf(double value) {
    long bits = Double.doubleToLongBits(value);
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  void add(double value, double weight, double variance) {
    put(value, value, weight, variance);
    fit();
  }

  void merge(ValueBins other) {
    widenTo(Math.max(shift, other.shift));
    other.ascending().forEach(this::put);
    fit();
  }

  Iterable<Bin> ascending() {
    return bins.values();
  }

  /** How many low bits of a position its bin leaves out. */
  int shift() {
    return shift;
  }

  double weight() {
    double weight = 0;
    for (Bin bin : ascending()) {
      weight += bin.weight;
    }
    return weight;
  }

  /** At least how many sampled records these bins hold, going by their weights and variances. */
  double records(Predicate<Bin> which) {
    double weight = 0;
    double squares = 0;
    for (Bin bin : ascending()) {
      if (which.test(bin)) {
        weight += bin.weight;
        squares += bin.variance + bin.weight;
      }
    }
    return weight > 0 ? weight / squares * weight : 0;
  }

  /** The first bin by which this share of the weight is reached. There must be a bin. */
  Bin reaching(double share) {
    // A share that is met exactly must not be lost to rounding.
    double wanted = share * weight() * (1 - 1e-11);
    double weight = 0;
    Bin last = new Bin();
    for (Bin bin : ascending()) {
      last = bin;
      weight += bin.weight;
      if (weight >= wanted) {
        break;
      }
    }
    return last;
  }

  private void put(Bin bin) {
    put(bin.least, bin.most, bin.weight, bin.variance);
  }

  private void put(double least, double most, double weight, double variance) {
    Bin bin = bins.computeIfAbsent(positionOf(least) >> shift, unused -> new Bin());
    bin.least = Math.min(bin.least, least);
    bin.most = Math.max(bin.most, most);
    bin.weight += weight;
    bin.variance += variance;
  }

  private void fit() {
    while (bins.size() > limit) {
      widenTo(shift + 1);
    }
  }

  private void widenTo(int newShift) {
    if (newShift > shift) {
      Iterable<Bin> old = ascending();
      bins = new TreeMap<>();
      shift = newShift;
      old.forEach(this::put);
    }
  }

  /** The shift; the number of bins; then the four fields of each, in ascending order. */
  void save(LongStream.Builder out) {
    out.add(shift).add(bins.size());
    for (Bin bin : ascending()) {
      Terms.save(new double[] {bin.least, bin.most, bin.weight, bin.variance}, out);
    }
  }

  void restore(Words words, long members) {
    shift = words.nextInt("the width of the bins", 0, 63);
    int fewest = members > 0 ? 1 : 0;
    int size = words.nextInt("the number of bins", fewest, (int) Math.min(limit, members));
    double floor = -Double.MAX_VALUE;
    for (int i = 0; i < size; i++) {
      double least = words.nextDouble("a bin's least value", floor, Double.MAX_VALUE);
      double most = words.nextDouble("a bin's largest value", least, Double.MAX_VALUE);
      double weight = words.nextDouble("a bin's weight", 1, Terms.LARGEST_SUM);
      put(least, most, weight, words.nextDouble("a bin's variance", 0, Moments.LARGEST_SUM));
      floor = Math.nextUp(most);
    }
  }
}
