package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Sums for each class of records whose weights, 1 / probability, are within a factor of two. Unlike
 * a largest weight, they can be taken back, and a group's can be set against the whole sample's.
 */
final class WeightClasses {
  /** The class of the records with probability 1. */
  static final int CERTAIN = 0;

  static final int HEAVIEST = Double.MAX_EXPONENT + 2;

  private final int columns;
  private final NavigableMap<Integer, double[]> classes = new TreeMap<>(Collections.reverseOrder());

  WeightClasses(int columns) {
    this.columns = columns;
  }

  static int classOf(double weight) {
    return weight == 1 ? CERTAIN : Math.getExponent(weight) + 1;
  }

  void add(double weight, double[] row) {
    addTo(classOf(weight), row);
  }

  void addTo(int weightClass, double[] row) {
    double[] sums = classes.get(weightClass);
    if (sums == null) {
      classes.put(weightClass, Arrays.copyOf(row, columns));
    } else {
      Terms.add(sums, 1, row);
    }
  }

  void merge(WeightClasses other) {
    other.classes.forEach(this::addTo);
  }

  NavigableMap<Integer, double[]> heaviestFirst() {
    return classes;
  }

  /** One sum of one class; 0 if it has no record. */
  double get(int weightClass, int column) {
    double[] row = classes.get(weightClass);
    return row == null ? 0 : row[column];
  }

  /** One sum over the classes from this one up. */
  double sumFrom(int lightest, int column) {
    double sum = 0;
    for (Map.Entry<Integer, double[]> entry : classes.entrySet()) {
      sum += entry.getKey() >= lightest ? entry.getValue()[column] : 0;
    }
    return sum;
  }

  /** The number of classes; then each one's number and sums. */
  void save(LongStream.Builder out) {
    out.add(classes.size());
    classes.forEach((weightClass, row) -> Terms.save(row, out.add(weightClass)));
  }

  void restore(Words words) {
    for (int left = words.nextInt("the number of weight classes", 0, HEAVIEST + 1);
        left > 0;
        left--) {
      int weightClass = words.nextInt("a weight class", CERTAIN, HEAVIEST);
      addTo(
          weightClass, Terms.restore(words, columns, "a weight class's sum", Moments.LARGEST_SUM));
    }
  }
}
