package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * What the records to come will cost: as much as the recent ones. But if that has swung within each
 * of the last two rounds, as with a large report every minute, the last round as a whole tells
 * more.
 */
final class Costs {
  static final int WORDS = 6 + 2 * MeanCost.WORDS;

  /** The recent mean has swung if its highest in a round is so many times its lowest. */
  private static final double SWING = 2;

  private final MeanCost ofKept = new MeanCost();
  private final MeanCost ofAll = new MeanCost();

  // Of the round so far, weighed as the kept records are.
  private double sum;
  private double records;
  private double lowest = MeanCost.MOST;
  private double highest;

  private int swings;
  private double lastMean = 1;

  /** Of a kept record. Until there is a mean, the record at hand stands for it. */
  double meanOr(double cost) {
    return isSwinging() ? lastMean : ofKept.or(cost);
  }

  /** Of a record at the floor, which the cheap ones that are kept whole must not raise. */
  double atFloorOr(double cost) {
    return Math.max(meanOr(cost), ofAll.or(cost));
  }

  boolean isSwinging() {
    return swings == 2;
  }

  /** The round's cost so far, in records of the last round's mean. */
  double inRecords() {
    return sum / lastMean;
  }

  /** Whether such a record would change nothing, as in a budget of records. */
  boolean areAll(double cost) {
    return records == 0 && swings == 0 && ofKept.isSettledAt(cost) && ofAll.isSettledAt(cost);
  }

  /** Adds a record that is so many times as likely to be kept as others. */
  void add(double cost, double likelihood, double periodCount) {
    ofAll.add(cost, 1, periodCount);
    sum += likelihood * ofKept.add(cost, likelihood, periodCount);
    records += likelihood;
    lowest = Math.min(lowest, ofKept.or(cost));
    highest = Math.max(highest, ofKept.or(cost));
  }

  void renew() {
    swings = highest > SWING * lowest ? Math.min(2, swings + 1) : 0;
    lastMean = swings == 0 ? 1 : Math.max(MeanCost.LEAST, sum / records);
    sum = 0;
    records = 0;
    lowest = MeanCost.MOST;
    highest = 0;
  }

  void save(LongBuffer out) {
    ofKept.save(out);
    ofAll.save(out);
    out.put(Words.of(sum)).put(Words.of(records)).put(Words.of(lowest)).put(Words.of(highest));
    out.put(swings).put(Words.of(lastMean));
  }

  void restore(Words words) {
    double most = 2 * MeanCost.MOST;
    ofKept.restore(words);
    ofAll.restore(words);
    sum = words.nextDouble("the round's cost", 0, most * most);
    records = words.nextDouble("the records behind the round's cost", sum / most, most);
    lowest = words.nextDouble("the lowest mean cost", MeanCost.LEAST, most);
    highest = words.nextDouble("the highest mean cost", 0, records == 0 ? 0 : most);
    swings = words.nextInt("the rounds in which costs swung", 0, 2);
    lastMean = words.nextDouble("the last round's mean cost", MeanCost.LEAST, most);
  }
}
