package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** The weighted regression, without an intercept, of a variable on the calibration variables. */
final class Calibration {
  static final int MOST_VARIABLES = 8;

  private final int variables;
  private final Moments products;

  Calibration(int variables) {
    this.variables = variables;
    products = new Moments(Terms.FIXED + variables, 2);
  }

  void add(double probability, double[] terms) {
    if (variables > 0) {
      products.add(2, probability, terms);
    }
  }

  void merge(Calibration other) {
    products.add(other.products);
  }

  /** Takes the products of the calibration variables from the whole sample. */
  void completeFrom(Calibration whole) {
    products.copyTermsFrom(Terms.FIXED, whole.products);
  }

  /** The coefficients of all terms in what the regression leaves of a &middot; u + b &middot; v. */
  double[] residualOf(double a, double b) {
    double[] direction = Arrays.copyOf(new double[] {a, b}, Terms.FIXED + variables);
    if (variables == 0) {
      return direction;
    }
    // At a common scale, the pseudo-inverse drops only variables that repeat others or are all 0.
    double[] scale = new double[variables];
    Arrays.setAll(scale, i -> product(i, i) > 0 ? Math.sqrt(product(i, i)) : 1);
    RealMatrix matrix = new Array2DRowRealMatrix(variables, variables);
    double[] right = new double[variables];
    for (int i = 0; i < variables; i++) {
      for (int j = 0; j < variables; j++) {
        matrix.setEntry(i, j, Math.max(-1, Math.min(1, product(i, j) / scale[i] / scale[j])));
      }
      int term = Terms.FIXED + i;
      right[i] = (a * products.product(0, term) + b * products.product(1, term)) / scale[i];
    }
    double[] slopes =
        new SingularValueDecomposition(matrix)
            .getSolver()
            .solve(new ArrayRealVector(right))
            .toArray();
    for (int i = 0; i < variables; i++) {
      direction[Terms.FIXED + i] = -slopes[i] / scale[i];
    }
    return direction;
  }

  private double product(int i, int j) {
    return products.product(Terms.FIXED + Math.min(i, j), Terms.FIXED + Math.max(i, j));
  }

  /** Nothing if there are no variables. */
  void save(LongStream.Builder out) {
    if (variables > 0) {
      products.save(out);
    }
  }

  void restore(Words words) {
    if (variables > 0) {
      products.restore(words, 0);
    }
  }
}
