package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * What each key's own sampler gains over independent coins. Its count is all but fixed, so only the
 * spread of its terms about their mean is error. Strata past the limit get no such credit.
 */
final class Strata {
  /** The variance of a sampler's count at one end of a stretch, on average over where it falls. */
  private static final double ONE_END = 1.0 / 6;

  private final int terms;
  private final int limit;
  private final Map<Long, Sums> strata = new TreeMap<>();

  Strata(int terms, int limit) {
    this.terms = terms;
    this.limit = limit;
  }

  void add(long stratum, boolean member, double missed, double[] record, double centre) {
    if (hasRoomFor(stratum)) {
      Sums sums = sumsOf(stratum, centre);
      sums.count++;
      sums.members += member ? 1 : 0;
      Terms.add(sums.totals, 1, record);
      sums.moments.addCoin(missed, Terms.append(record, 1));
    }
  }

  void merge(Strata other, double centre) {
    other.strata.forEach(
        (stratum, theirs) -> {
          if (hasRoomFor(stratum)) {
            Sums sums = sumsOf(stratum, centre);
            sums.count += theirs.count;
            sums.members += theirs.members;
            Terms.add(sums.totals, 1, theirs.totals);
            sums.moments.add(theirs.moments);
          }
        });
  }

  /** Adds the whole sample's other records, whose terms before the shared ones are 0. */
  void completeFrom(Strata whole, int shared) {
    strata.keySet().retainAll(whole.strata.keySet());
    if (shared < terms) {
      whole.strata.keySet().forEach(key -> strata.computeIfAbsent(key, k -> new Sums(terms)));
    }
    strata.forEach(
        (stratum, sums) -> {
          Sums all = Objects.requireNonNull(whole.strata.get(stratum));
          sums.count = all.count;
          System.arraycopy(all.totals, shared, sums.totals, shared, terms - shared);
          sums.moments.copyTermsFrom(shared, all.moments);
        });
  }

  /** Whether these members fill whole strata, so that other strata's rates are not theirs. */
  boolean areFilledBy(long members) {
    long filling = 0;
    for (Sums sums : strata.values()) {
      filling += sums.members == sums.count && sums.count > 1 ? sums.members : 0;
    }
    return members > 0 && filling == members;
  }

  /**
   * Replaces each stratum's part in the spread of independent coins by its own. A stratum of one
   * record keeps its coin, since it also stands for the small strata that gave none.
   */
  Spread along(double[] direction, Spread coins) {
    double variance = coins.variance;
    double third = coins.third;
    double secondEnds = 0;
    double oneRecord = 0;
    for (Sums sums : strata.values()) {
      Spread raw = sums.moments.along(Terms.append(direction, 0));
      if (sums.count == 1) {
        secondEnds -= (1 - 2 * ONE_END) * raw.variance;
        continue;
      }
      double mean = Terms.dot(direction, sums.totals) / sums.count;
      Spread centred = sums.moments.along(Terms.append(direction, -mean));
      // The count of records that are nearly certain varies no more than by coins.
      double coinCount = sums.moments.product(terms, terms);
      double end = Math.min(ONE_END, coinCount / 2) * mean * mean;
      variance += centred.variance * sums.count / (sums.count - 1) - raw.variance + end;
      third += centred.third - raw.third;
      secondEnds += end;
      oneRecord = Math.max(oneRecord, Math.min(1, coinCount) * mean * mean);
    }
    // A window cuts each stratum at a second end. What the coins have to spare pays for that first.
    variance += Math.max(0, secondEnds);
    // Few strata do not average out: the interval must hold a whole record at both ends of one.
    return new Spread(Math.max(variance, oneRecord), third, 0);
  }

  /** Their number; then for each its hash, count, totals, centre and moments. */
  void save(LongStream.Builder out) {
    out.add(strata.size());
    strata.forEach(
        (stratum, sums) -> {
          Terms.save(sums.totals, out.add(stratum).add(sums.count));
          sums.moments.save(out.add(Words.of(sums.moments.centre())));
        });
  }

  void restore(Words words, long records) {
    for (int left = words.nextInt("the number of strata", 0, limit); left > 0; left--) {
      Sums sums = sumsOf(words.nextWord(), 0);
      sums.count = words.nextLong("a stratum's count", 1, records);
      Terms.add(sums.totals, 1, Terms.restore(words, terms, "a stratum's sum", Terms.LARGEST_SUM));
      double most = Terms.LARGEST_SUM * Terms.LARGEST;
      sums.moments.restore(words, words.nextDouble("a stratum's centre", -most, most));
    }
  }

  /** In the order of the strata. */
  void saveMembers(LongStream.Builder out) {
    strata.values().forEach(sums -> out.add(sums.members));
  }

  void restoreMembers(Words words) {
    for (Sums sums : strata.values()) {
      sums.members = words.nextLong("a stratum's members", 0, sums.count);
    }
  }

  private boolean hasRoomFor(long stratum) {
    return strata.size() < limit || strata.containsKey(stratum);
  }

  private Sums sumsOf(long stratum, double centre) {
    Sums sums = strata.computeIfAbsent(stratum, unused -> new Sums(terms));
    sums.moments.moveCentreTo(centre);
    return sums;
  }

  private static final class Sums {
    final double[] totals;

    /** With a last term of 1, so that the mean can be taken off afterwards. */
    final Moments moments;

    long count;
    long members;

    Sums(int terms) {
      totals = new double[terms];
      moments = new Moments(terms + 1, 3);
    }
  }
}
