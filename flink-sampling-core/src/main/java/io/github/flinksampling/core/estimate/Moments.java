package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.LongStream;

/**
 * Weighted sums of the products of a record's terms (u, v, z...), from which the moments of any
 * linear combination follow. A ratio or a calibration needs that: its residual is a combination
 * that is known only at the end.
 *
 * <p>In place of u they hold r = u - centre &middot; v. Raw powers would cancel to noise for values
 * far from 0, such as timestamps.
 */
final class Moments {
  /** Far above what values within the accumulator's limit can add up to. */
  static final double LARGEST_SUM = 1e305;

  private final int degree;
  private final Monomials products;
  private final double[] sums;
  private double centre;

  Moments(int terms, int degree) {
    this.degree = degree;
    products = Monomials.of(terms, degree);
    sums = new double[products.factors.length];
  }

  /** Adds the products of one degree. */
  void add(int length, double weight, double[] vector) {
    double residual = vector[0] - centre * vector[1];
    for (int k = 0; k < sums.length; k++) {
      if (products.factors[k].length == length) {
        double product = weight;
        for (int factor : products.factors[k]) {
          product *= factor == 0 ? residual : vector[factor];
        }
        sums[k] += product;
      }
    }
  }

  /** Adds a record that was missed with this probability, independently of the others. */
  void addCoin(double missed, double[] vector) {
    for (int length = 2; length <= degree; length++) {
      add(length, coinWeight(missed, length), vector);
    }
  }

  static double coinWeight(double missed, int length) {
    return length == 3 ? missed * missed : missed;
  }

  /** Adds the other's sums, about this centre. */
  void add(Moments other) {
    double[] moved = other.sumsAbout(centre);
    Arrays.setAll(sums, k -> sums[k] + moved[k]);
  }

  void moveCentreTo(double newCentre) {
    if (newCentre != centre) {
      System.arraycopy(sumsAbout(newCentre), 0, sums, 0, sums.length);
      centre = newCentre;
    }
  }

  double centre() {
    return centre;
  }

  /** The sum of one product, by its place in {@link Monomials}. */
  double sum(int product) {
    return sums[product];
  }

  void set(double newCentre, IntToDoubleFunction sumOfProduct) {
    centre = newCentre;
    Arrays.setAll(sums, sumOfProduct);
  }

  private double[] sumsAbout(double newCentre) {
    double step = newCentre - centre;
    double[] moved = sums.clone();
    if (step != 0) {
      products.replaceFirstTerm((k, shifted) -> moved[k] -= step * moved[shifted]);
    }
    return moved;
  }

  /** The moments of the combination of (u, v, z...) with these coefficients. */
  Spread along(double[] direction) {
    double[] byDegree = combine(direction, false);
    return new Spread(byDegree[2], byDegree[3], byDegree[4]);
  }

  /** How much of the variance along this direction can be rounding. */
  double roundingAlong(double[] direction) {
    return 1e-13 * combine(direction, true)[2];
  }

  /** Whether the higher moments along this direction are more than rounding. */
  boolean keepsShapeAlong(double[] direction) {
    return combine(direction, false)[4] >= 1e-14 * combine(direction, true)[4];
  }

  private double[] combine(double[] direction, boolean absolute) {
    double ofV = direction[1] + direction[0] * centre;
    double[] byDegree = new double[5];
    for (int k = 0; k < sums.length; k++) {
      double product = sums[k];
      for (int factor : products.factors[k]) {
        product *= factor == 1 ? ofV : direction[factor];
      }
      byDegree[products.factors[k].length] +=
          products.orders[k] * (absolute ? Math.abs(product) : product);
    }
    return byDegree;
  }

  /** The sum of the products of two terms, the first not after the second. */
  double product(int first, int second) {
    return sums[products.indexOf(first, second)];
  }

  /** Whether u / v differs between the records by more than rounding near the centre explains. */
  boolean varies() {
    double vv = product(1, 1);
    double explained = vv > 0 ? product(0, 1) / vv * product(0, 1) : 0;
    double rounding = 1e-14 * centre;
    return sums[0] - explained > 1e-12 * sums[0] + rounding * vv * rounding;
  }

  /** Takes the other's sums of the products that have only this term and later ones. */
  void copyTermsFrom(int first, Moments other) {
    for (int k = 0; k < sums.length; k++) {
      if (products.factors[k][0] >= first) {
        sums[k] = other.sums[k];
      }
    }
  }

  /** The sums, in the order of {@link Monomials}. The caller keeps the centre. */
  void save(LongStream.Builder out) {
    Arrays.stream(sums).mapToLong(Words::of).forEach(out);
  }

  void restore(Words words, double storedCentre) {
    restore(words, storedCentre, degree);
  }

  /** Sums of a higher degree than was stored stay 0. */
  void restore(Words words, double storedCentre, int storedDegree) {
    centre = storedCentre;
    for (int k = 0; k < sums.length && products.factors[k].length <= storedDegree; k++) {
      int[] factors = products.factors[k];
      // Moving the centre can round a sum of squared residuals to just below 0.
      boolean square = factors.length == 2 && factors[0] == factors[1] && factors[0] > 0;
      sums[k] = words.nextDouble("a sum of products", square ? 0 : -LARGEST_SUM, LARGEST_SUM);
    }
  }
}
