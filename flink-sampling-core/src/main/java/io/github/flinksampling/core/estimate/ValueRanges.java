package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.estimate.ValueBins.Bin;
import io.github.flinksampling.core.internal.Words;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * The least and the largest value in each of the {@link WeightClasses}. They show a quantile what
 * {@link Unseen} shows a total: that no heavy record lies on one side of it, where some may belong.
 */
final class ValueRanges {
  private static final int LEAST = 0;
  private static final int MOST = 1;

  private final NavigableMap<Integer, double[]> ranges = new TreeMap<>();

  void add(double weight, double value) {
    cover(WeightClasses.classOf(weight), value, value);
  }

  void merge(ValueRanges other) {
    other.ranges.forEach((weightClass, range) -> cover(weightClass, range[LEAST], range[MOST]));
  }

  private void cover(int weightClass, double least, double most) {
    double[] range = ranges.computeIfAbsent(weightClass, unused -> new double[] {least, most});
    range[LEAST] = Math.min(range[LEAST], least);
    range[MOST] = Math.max(range[MOST], most);
  }

  /** The weight that may have gone unseen below and above the bin, given the members' count. */
  Reach unseen(Bin bin, ValueBins values, Sums count, double mostMissed) {
    if (ranges.isEmpty()) {
      return Reach.NONE;
    }
    // Two tiers may lie apart by chance, unless the user has vouched for one.
    boolean telling = ranges.size() >= (count.tally.kept.hasMembers() ? 2 : 3);
    double below =
        newWeight(
            count,
            range -> range[LEAST] < bin.least,
            values.records(other -> other.most < bin.least));
    double above =
        newWeight(
            count,
            range -> range[MOST] > bin.most,
            values.records(other -> other.least > bin.most));
    double missed = mostMissed * count.membersPerKey();
    return new Reach(
        telling && heavierAreApart(1) ? 0 : missed * below,
        telling && heavierAreApart(-1) ? 0 : missed * above);
  }

  /** What the sample's heaviest records weigh beyond the heaviest members on one side, if any. */
  private double newWeight(Sums count, Predicate<double[]> reachesSide, double records) {
    NavigableSet<Integer> onSide = new TreeSet<>(ranges.keySet());
    onSide.removeIf(
        weightClass -> !reachesSide.test(Objects.requireNonNull(ranges.get(weightClass))));
    double weight =
        Unseen.meanWeight(count.byWeight, onSide.isEmpty() ? ranges.lastKey() : onSide.last());
    SampleRates rates = count.tally.rates;
    // The bins do not know the weights that whole keys were kept with.
    double suspect =
        rates.unlessFadingOut(rates.heaviest(), onSide, rates.hasWholeKeys() ? 0 : records);
    return weight > 0 ? weight * Unseen.excess(suspect / weight) : 0;
  }

  /**
   * Whether heavier records always have larger values (1) or smaller ones (-1), as in a sample
   * weighted by the variable. Neighbouring classes may overlap, since rates drift.
   */
  private boolean heavierAreApart(int side) {
    boolean compared = false;
    for (Map.Entry<Integer, double[]> light : ranges.entrySet()) {
      for (double[] heavy : ranges.tailMap(light.getKey() + 2, true).values()) {
        double[] range = light.getValue();
        if (side > 0 ? heavy[LEAST] <= range[MOST] : heavy[MOST] >= range[LEAST]) {
          return false;
        }
        compared = true;
      }
    }
    return compared;
  }

  /** The number of classes; then each one's number, least value and largest value. */
  void save(LongStream.Builder out) {
    out.add(ranges.size());
    ranges.forEach((weightClass, range) -> Terms.save(range, out.add(weightClass)));
  }

  void restore(Words words) {
    for (int left = words.nextInt("the number of ranges", 0, WeightClasses.HEAVIEST + 1);
        left > 0;
        left--) {
      int weightClass = words.nextInt("a weight class", 0, WeightClasses.HEAVIEST);
      double least = words.nextDouble("a least value", -Double.MAX_VALUE, Double.MAX_VALUE);
      cover(weightClass, least, words.nextDouble("a largest value", least, Double.MAX_VALUE));
    }
  }
}
