package io.github.flinksampling.core.estimate;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * What a sample at mixed rates may have missed without a trace in its variance. If the sampled
 * records of weight w all add nothing to a figure, up to about 3w records like them may still add
 * something. How much each adds is judged from the heaviest records that do.
 *
 * <p>At one flat rate those have the weight w themselves. The interval's allowance for skew covers
 * that, and nothing is added here.
 */
final class Unseen {
  static final int COLUMNS = 11;

  // Counts of members: all, with a value of 0 or 1, with u other than 0, and with u or v so.
  private static final int MEMBERS = 0;
  private static final int BINARY = 1;
  private static final int NOT_ZERO = 2;
  private static final int ACTIVE = 3;

  // Sums over the last of those, of the weight w and of the terms u and v.
  private static final int W = 4;
  private static final int WW = 5;
  private static final int U = 6;
  private static final int V = 7;
  private static final int UU = 8;
  private static final int UV = 9;
  private static final int VV = 10;

  private static final int UNCERTAIN = WeightClasses.CERTAIN + 1;

  /** So many examples say what a class holds, and lighter classes need not be asked. */
  private static final int ENOUGH_EXAMPLES = 5;

  private final Sums sums;
  private final WeightClasses members;
  private final boolean ownStrata;
  private final double mostMissed;

  Unseen(Sums sums, boolean stratified, double mostMissed) {
    this.sums = sums;
    this.mostMissed = mostMissed;
    members = sums.byWeight;
    ownStrata = stratified && sums.strata.areFilledBy(sums.tally.uncertainMembers);
  }

  /** What a member adds to its weight class. */
  static double[] columnsOf(double[] terms, double weight) {
    double u = terms[0];
    double v = terms[1];
    double active = u != 0 || v != 0 ? 1 : 0;
    double w = active * Math.min(weight, Terms.LARGEST);
    double binary = u == 0 || u == weight ? 1 : 0;
    return new double[] {1, binary, u != 0 ? 1 : 0, active, w, w * w, u, v, u * u, u * v, v * v};
  }

  /** The mean weight of a class's members. */
  static double meanWeight(WeightClasses members, int weightClass) {
    return members.get(weightClass, W) / members.get(weightClass, ACTIVE);
  }

  /** What is new in terms this many times as large: all of it if far larger, none if alike. */
  static double excess(double growth) {
    return growth > 1 + 1e-6 ? (growth - 1) * (1 - 1 / growth) : 0;
  }

  /** False for state that began in an earlier release. */
  boolean coversAllMembers() {
    return members.sumFrom(0, MEMBERS) == (double) sums.tally.members;
  }

  boolean isBinary() {
    return members.sumFrom(0, BINARY) == (double) sums.tally.members;
  }

  boolean hasZerosAndOnes() {
    double ones = members.sumFrom(0, NOT_ZERO);
    return isBinary() && ones > 0 && ones < (double) sums.tally.members;
  }

  boolean hasUncertainValues() {
    return members.sumFrom(UNCERTAIN, NOT_ZERO) > 0;
  }

  boolean variesAbout(double ratio) {
    return members.heaviestFirst().values().stream().anyMatch(row -> squaresAbout(ratio, row) > 0);
  }

  /** Of records that count 1 each, where the sample has no example of them. */
  Reach ofOnes() {
    SampleRates rates = sums.tally.rates;
    if (!rates.hasWholeKeys()) {
      return new Reach(0, mostMissed * (rates.heaviest() - 1));
    }
    // Among the members' keys, the missed ones are taken to be of the mean size.
    long keys = sums.keys.units();
    return keys == 0
        ? Reach.NONE
        : new Reach(
            0, mostMissed * Math.max(rates.heaviest(), members.sumFrom(0, W) / (double) keys));
  }

  Reach ofTotal() {
    return like(0, NOT_ZERO, heaviestWithout(NOT_ZERO), growthOf(U, UU));
  }

  /** Of the numerator less this multiple of the denominator. */
  Reach ofRatio(double ratio) {
    double power = growthOf(V, VV);
    Reach outsiders = like(ratio, ACTIVE, heaviestWithout(ACTIVE), power);
    if (sums.tally.kept.splitsTheVariable(sums.tally.members)) {
      return outsiders;
    }
    for (double[] row : members.heaviestFirst().values()) {
      if (row[ACTIVE] > 0) {
        // The heaviest members may all agree, as when each of them is a success.
        double common = row[U] / row[V];
        boolean agree =
            Double.isFinite(common)
                && squaresAbout(common, row) == 0
                && (row[ACTIVE] > 1 || row[BINARY] > 0);
        return agree
            ? outsiders.max(like(common, common == 0 ? NOT_ZERO : -1, row[W] / row[ACTIVE], power))
            : outsiders;
      }
    }
    return outsiders;
  }

  private double heaviestWithout(int counted) {
    if (!ownStrata) {
      return sums.tally.rates.heaviestBeyond(weightClass -> members.get(weightClass, counted));
    }
    for (Map.Entry<Integer, double[]> entry : members.heaviestFirst().entrySet()) {
      if (entry.getValue()[MEMBERS] > entry.getValue()[counted]) {
        return Math.scalb(1.0, entry.getKey());
      }
    }
    return 1;
  }

  /**
   * Of records of this weight whose u - base &middot; v is like that of the heaviest examples.
   *
   * @param counted the column that counts the examples, or -1 if only their sums can tell
   */
  private Reach like(double base, int counted, double suspect, double power) {
    if (suspect <= 1) {
      return Reach.NONE;
    }
    NavigableMap<Integer, Double> examples = new TreeMap<>();
    members
        .heaviestFirst()
        .forEach(
            (weightClass, row) -> {
              double sum = row[U] - base * row[V];
              double squares = squaresAbout(base, row);
              double count = counted < 0 ? Math.max(1, sum / squares * sum) : row[counted];
              if (squares > 0 && count > 0 && row[W] > 0) {
                examples.put(weightClass, count);
              }
            });
    double all = examples.values().stream().mapToDouble(count -> count).sum();
    double weight = sums.tally.rates.unlessFadingOut(suspect, examples.navigableKeySet(), all);
    Reach reach = Reach.NONE;
    double asked = 0;
    for (Map.Entry<Integer, Double> entry : examples.descendingMap().entrySet()) {
      double[] row = Objects.requireNonNull(members.heaviestFirst().get(entry.getKey()));
      double count = entry.getValue();
      double mean = (row[U] - base * row[V]) / count;
      double square = squaresAbout(base, row) / count;
      double scatter = Math.sqrt(mostMissed * beyondRounding(square - mean * mean, square));
      double scale = excess(Math.pow(weight * row[ACTIVE] / row[W], power));
      reach =
          reach.max(
              new Reach(
                  scale * (scatter - mostMissed * mean), scale * (scatter + mostMissed * mean)));
      asked += count;
      if (asked >= ENOUGH_EXAMPLES) {
        break;
      }
    }
    return reach.largest() > 0 ? reach.over(1 / sums.membersPerKey()) : Reach.NONE;
  }

  /**
   * The power of the weight that a term grows with: 1, unless the terms vary less than the weights.
   * In a sample weighted by the variable itself it is 0, since a heavier record is a smaller one.
   */
  private double growthOf(int sum, int squares) {
    double ofWeights = logVariance(W, WW);
    double ofTerms = logVariance(sum, squares);
    return ofWeights > 1e-9 && ofTerms < ofWeights
        ? Math.sqrt(ofTerms < 1e-12 ? 0 : ofTerms / ofWeights)
        : 1;
  }

  /** That of a log-normal variable with the first two moments of the uncertain members. */
  private double logVariance(int sum, int squares) {
    double total = members.sumFrom(UNCERTAIN, sum);
    return Math.log(
        members.sumFrom(UNCERTAIN, ACTIVE) * members.sumFrom(UNCERTAIN, squares) / total / total);
  }

  /** The sum of (u - base &middot; v)&sup2;, or 0 if that may be rounding. */
  private static double squaresAbout(double base, double[] row) {
    double size = row[UU] + base * row[VV] * base;
    return beyondRounding(size - 2 * base * row[UV], size);
  }

  private static double beyondRounding(double difference, double size) {
    return difference > 1e-10 * size ? difference : 0;
  }
}
