package io.github.flinksampling.core.reservoir;

/**
 * A sum of doubles, none negative, that is added to as a long.
 *
 * <p>With {@code sum += weight} each record waits for the last one's store, load and floating-point
 * addition, and that wait is most of what a rejected record costs. But between two powers of two,
 * doubles are evenly spaced and their bits count the steps. So the weight is rounded to whole
 * steps, which waits for nothing, and the steps are added to the bits.
 *
 * <p>The result is that of {@code +}, except that a tie may round the other way. It depends only on
 * the two values, so a sum that was saved as a double goes on exactly as it would have.
 */
final class RunningSum {
  private static final long BITS_PER_DOUBLING = 1L << 52;

  private long bits;

  /** The power of two at or below the sum, and its bits. */
  private double floor;

  private long floorBits;

  private double limit;

  /** The bits of the limit, or of the next power of two if that comes first. */
  private long stopBits;

  /** A sum of zero that stays below the limit until it is given another. */
  RunningSum(double limit) {
    set(0, limit);
  }

  double limit() {
    return limit;
  }

  double value() {
    return Double.longBitsToDouble(bits);
  }

  void set(double value) {
    set(value, limit);
  }

  void set(double value, double newLimit) {
    bits = Double.doubleToRawLongBits(value + 0.0); // Makes -0.0 positive.
    floorBits = bits & -BITS_PER_DOUBLING;
    floor = Double.longBitsToDouble(floorBits);
    limit = newLimit;
    stopBits = Math.min(Double.doubleToRawLongBits(newLimit), floorBits + BITS_PER_DOUBLING);
  }

  /** The sum that {@link #add} compares with the limit, to the last bit. */
  double plus(double weight) {
    long next = stepped(weight);
    return next - floorBits < BITS_PER_DOUBLING ? Double.longBitsToDouble(next) : value() + weight;
  }

  /** Adds a weight that is not negative or NaN, if the sum then stays below the limit. */
  boolean add(double weight) {
    long next = stepped(weight);
    if (next < stopBits) {
      bits = next;
      return true;
    }
    double sum = plus(weight);
    if (sum < limit) {
      set(sum);
      return true;
    }
    return false;
  }

  /** Does what {@link #add} would do to both sums, or nothing. Declines at a power of two too. */
  static boolean addToBoth(RunningSum first, RunningSum second, double weight) {
    long nextOfFirst = first.stepped(weight);
    long nextOfSecond = second.stepped(weight);
    if (nextOfFirst < first.stopBits && nextOfSecond < second.stopBits) {
      first.bits = nextOfFirst;
      second.bits = nextOfSecond;
      return true;
    }
    return false;
  }

  private long stepped(double weight) {
    return bits + (Double.doubleToRawLongBits(floor + weight) - floorBits);
  }
}
