package io.github.flinksampling.core.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * The distinct products of two or more of a vector's terms, by degree and then in dictionary order.
 * For the terms r and v up to degree 3: rr, rv, vv, rrr, rrv, rvv, vvv.
 */
final class Monomials {
  private static final Map<Integer, Monomials> KNOWN = new ConcurrentHashMap<>();

  /** For each product, the positions of its factors, ascending. */
  final int[][] factors;

  /** In how many orders each product's factors can stand. */
  final double[] orders;

  /** For a product that has term 0: the product with one of those replaced by term 1. */
  private final int[] shifted;

  private final int degree;

  private Monomials(int terms, int degree) {
    this.degree = degree;
    List<int[]> all = new ArrayList<>();
    for (int length = 2; length <= degree; length++) {
      extend(new int[0], length, terms, all);
    }
    factors = all.toArray(new int[0][]);
    orders = Arrays.stream(factors).mapToDouble(Monomials::ordersOf).toArray();
    shifted = Arrays.stream(factors).mapToInt(this::shift).toArray();
  }

  static Monomials of(int terms, int degree) {
    return KNOWN.computeIfAbsent(10 * terms + degree, unused -> new Monomials(terms, degree));
  }

  /** Adds a multiple of the second product's sum to the first's. */
  interface Step {
    void take(int product, int shifted);
  }

  /** The steps that add a multiple of term 1 to term 0 in all products, one factor in each pass. */
  void replaceFirstTerm(Step step) {
    for (int pass = 0; pass < degree; pass++) {
      for (int k = 0; k < factors.length; k++) {
        if (pass < factors[k].length && factors[k][pass] == 0) {
          step.take(k, shifted[k]);
        }
      }
    }
  }

  int indexOf(int... product) {
    int index = 0;
    while (!Arrays.equals(factors[index], product)) {
      index++;
    }
    return index;
  }

  private int shift(int[] product) {
    int[] other = product.clone();
    other[0] = Math.max(other[0], 1);
    Arrays.sort(other);
    return indexOf(other);
  }

  private static void extend(int[] start, int length, int terms, List<int[]> all) {
    if (start.length == length) {
      all.add(start);
      return;
    }
    for (int term = start.length == 0 ? 0 : start[start.length - 1]; term < terms; term++) {
      int[] longer = Arrays.copyOf(start, start.length + 1);
      longer[start.length] = term;
      extend(longer, length, terms, all);
    }
  }

  private static double ordersOf(int[] product) {
    double orders = CombinatoricsUtils.factorialDouble(product.length);
    int repeats = 1;
    for (int i = 1; i < product.length; i++) {
      repeats = product[i] == product[i - 1] ? repeats + 1 : 1;
      orders /= repeats;
    }
    return orders;
  }
}
