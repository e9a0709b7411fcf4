package io.github.flinksampling.core.frame;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.FixedPoint;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Limits;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The designs that draw exactly n of N records, each with its given probability, when all N are
 * known: the <i>frame</i>. The order of the frame does not matter to any of them. For an audit, use
 * {@link #MAXIMUM_ENTROPY}.
 *
 * <pre>{@code
 * double[] probabilities = Probabilities.forSize(amounts, 200);
 * int[] picked = FrameDesign.MAXIMUM_ENTROPY.draw(probabilities);
 * }</pre>
 *
 * @see <a href="https://doi.org/10.1093/biomet/85.1.89">Deville and Tillé (1998), Unequal
 *     probability sampling without replacement through a splitting method</a>
 * @since 0.3.0
 */
public enum FrameDesign {
  /** Systematic sampling of the shuffled frame. Takes O(N) time, for up to 10,000,000 records. */
  RANDOM_SYSTEMATIC(RandomOrder::systematic, Limits.MAX_SAMPLE_SIZE),

  /**
   * Ordered pivotal sampling of the shuffled frame. Takes O(N) time, for up to 10,000,000 records.
   */
  RANDOM_PIVOTAL(RandomOrder::pivotal, Limits.MAX_SAMPLE_SIZE),

  /**
   * Tillé's elimination (1996), which starts with all records and drops one at a time. Takes O(N
   * log N) time, for up to 10,000,000 records.
   */
  ELIMINATION(Elimination::survivors, Limits.MAX_SAMPLE_SIZE),

  /**
   * The generalised Midzuno method, which starts with no record and adds one at a time. Takes O(N
   * log N) time, for up to 10,000,000 records.
   */
  MIDZUNO(Elimination::midzuno, Limits.MAX_SAMPLE_SIZE),

  /**
   * Conditional Poisson sampling (Chen and Liu, 1997): of all designs with these probabilities and
   * this size, the one whose sample is hardest to guess. Takes O(N + n log N) time, for up to
   * 1,000,000 records.
   */
  MAXIMUM_ENTROPY(MaximumEntropy::select, Limits.MAX_ENTROPY_FRAME);

  /** The share of the sum, or of 1 if that is more, by which rounding may make it miss the size. */
  private static final double ROUNDING = 1e-9;

  @SuppressWarnings("ImmutableEnumChecker") // No selector holds state.
  private final Selector selector;

  private final int maxRecords;

  /** Selects some but not all of the units, none of which has the probability 0 or 1. */
  private interface Selector {
    BitSet select(double[] probabilities, int size, Generator generator);
  }

  FrameDesign(Selector selector, int maxRecords) {
    this.selector = selector;
    this.maxRecords = maxRecords;
  }

  /** As {@link #draw(double[], long)}, with a seed from {@code SecureRandom}. */
  public int[] draw(double[] probabilities) {
    return draw(probabilities, Generator.randomSeed());
  }

  /**
   * The indices, in ascending order, of the sample that the seed fixes. There are as many as the
   * probabilities add up to. The array is not changed.
   *
   * @param probabilities each record's inclusion probability, as from {@link
   *     Probabilities#forSize}. Their sum must be a whole number, to one part in a billion
   * @throws InvalidValueException naming the index, if a probability is NaN or outside [0, 1]
   * @throws IllegalArgumentException if the sum is not a whole number, or the frame is empty or
   *     past the design's limit
   */
  public int[] draw(double[] probabilities, long seed) {
    check(probabilities);
    BitSet selected = new BitSet(probabilities.length);
    IntStream.range(0, probabilities.length)
        .filter(unit -> probabilities[unit] == 1)
        .forEach(selected::set);
    int seats = sizeOf(probabilities) - selected.cardinality();
    int[] open =
        IntStream.range(0, probabilities.length)
            .filter(unit -> FixedPoint.of(probabilities[unit]) % FixedPoint.ONE != 0)
            .toArray();
    if (seats == open.length) {
      Arrays.stream(open).forEach(selected::set);
    } else if (seats > 0) {
      double[] chances = Arrays.stream(open).mapToDouble(unit -> probabilities[unit]).toArray();
      selector.select(chances, seats, Generator.seeded(seed)).stream()
          .forEach(winner -> selected.set(open[winner]));
    }
    return selected.stream().toArray();
  }

  private void check(double[] probabilities) {
    int records = Objects.requireNonNull(probabilities, "probabilities").length;
    Checks.inRange("The number of records in a frame for " + this, records, 1, maxRecords);
    for (int unit = 0; unit < records; unit++) {
      try {
        Checks.probability(probabilities[unit]);
      } catch (InvalidValueException e) {
        throw new InvalidValueException(e.getMessage() + " at index " + unit);
      }
    }
  }

  private static int sizeOf(double[] probabilities) {
    double sum = Arrays.stream(probabilities).sum();
    if (Math.abs(sum - Math.rint(sum)) > ROUNDING * Math.max(1, sum)) {
      throw new IllegalArgumentException(
          "The sum of the probabilities is the sample's size and must be a whole number, but was "
              + sum
              + ". Probabilities.forSize(weights, n) gives ones that add up to n.");
    }
    return (int) Math.rint(sum);
  }
}
