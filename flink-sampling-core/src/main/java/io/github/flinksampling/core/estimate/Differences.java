package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The moments behind the difference estimator (Chauvet and Le Gleut, 2018).
 *
 * <p>The authors pair records 1-2, 3-4 and so on, and sum the squared differences. This is the mean
 * of that pairing and the other one, 2-3, 4-5 and so on: half the sum over all neighbours. It does
 * not miss a step that falls between two pairs, and an odd count needs no special case.
 *
 * <p>The sequence has zeros before and after it. They add half the square of the first and the last
 * term, which covers the record that a range cut from a running sample gains or loses at each end.
 *
 * <p>The third moment comes from second differences: for independent terms the cube of a - 2b + c
 * has -6 times their third central moment as its mean, and a step or a trend adds nothing.
 */
final class Differences {
  private final Moments moments;
  private double[] last;
  private double[] earlier;

  Differences(int terms) {
    moments = new Moments(terms, 3);
    last = new double[terms];
    earlier = last;
  }

  /** Keeps the array, which must not change. */
  void add(double[] terms) {
    double[] change = new double[terms.length];
    Arrays.setAll(change, k -> terms[k] - last[k]);
    moments.add(2, 0.5, change);
    Arrays.setAll(change, k -> change[k] - (last[k] - earlier[k]));
    moments.add(3, -1.0 / 6, change);
    earlier = last;
    last = terms;
  }

  /** Leaves a gap in the sequence, and adds the moments of a coin. */
  void addAlone(double missed, double[] terms) {
    add(new double[terms.length]);
    moments.addCoin(missed, terms);
  }

  /** Ends this sequence and carries on with the other. */
  void append(Differences other) {
    add(new double[last.length]);
    add(new double[last.length]);
    moments.add(other.moments);
    last = other.last;
    earlier = other.earlier;
  }

  void moveCentreTo(double centre) {
    moments.moveCentreTo(centre);
  }

  /** The moments if the sequence ended here. */
  Spread along(double[] direction) {
    Differences ended = new Differences(last.length);
    ended.moveCentreTo(moments.centre());
    ended.append(this);
    ended.append(new Differences(last.length));
    return ended.moments.along(direction);
  }

  /** One plus the authors' bound on what the records shared between strata add to the variance. */
  static double inflation(double largestProbability) {
    double p = largestProbability;
    return 1 + p * p * (1 + p) / (2 * (2 - p));
  }

  /** The moments, the terms of the last record, and those of the one before it. */
  void save(LongStream.Builder out) {
    moments.save(out);
    Terms.save(last, out);
    Terms.save(earlier, out);
  }

  void restore(Words words, double centre) {
    moments.restore(words, centre);
    last = Terms.restore(words, last.length, "a term of the last record", Terms.LARGEST);
    earlier = Terms.restore(words, last.length, "a term of the record before", Terms.LARGEST);
  }
}
