package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Arithmetic on a record's terms: its numerator u, its denominator v and its calibration variables
 * z, each over its probability.
 */
final class Terms {
  /** Keeps the fourth powers of any realistic sum finite. */
  static final double LARGEST = 1e60;

  static final double LARGEST_SUM = LARGEST * 0x1p64;

  /** How many terms come before the calibration variables. */
  static final int FIXED = 2;

  private Terms() {}

  static double finite(double value) {
    if (!Double.isFinite(value)) {
      throw new InvalidValueException("A value to estimate must be finite, but was " + value);
    }
    return value;
  }

  static double expand(double value, double probability) {
    double expanded = finite(value) / probability;
    if (Math.abs(expanded) > LARGEST) {
      throw new InvalidValueException(
          String.format(
              "A value over its probability must be within +/-%s (scale the values down),"
                  + " but was %s / %s",
              LARGEST, value, probability));
    }
    return expanded;
  }

  static void add(double[] sums, double factor, double[] terms) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += factor * terms[k];
    }
  }

  static boolean allZero(double[] terms) {
    for (double term : terms) {
      if (term != 0) {
        return false;
      }
    }
    return true;
  }

  static double dot(double[] direction, double[] terms) {
    double sum = 0;
    for (int k = 0; k < direction.length; k++) {
      sum += direction[k] * terms[k];
    }
    return sum;
  }

  static double[] append(double[] terms, double last) {
    double[] longer = Arrays.copyOf(terms, terms.length + 1);
    longer[terms.length] = last;
    return longer;
  }

  static void save(double[] terms, LongStream.Builder out) {
    for (double term : terms) {
      out.add(Words.of(term));
    }
  }

  static double[] restore(Words words, int length, String field, double largest) {
    double[] terms = new double[length];
    Arrays.setAll(terms, k -> words.nextDouble(field, -largest, largest));
    return terms;
  }
}
