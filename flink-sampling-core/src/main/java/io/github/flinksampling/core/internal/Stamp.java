package io.github.flinksampling.core.internal;

import io.github.flinksampling.core.InvalidValueException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a dealer writes on a row, so that an estimate can tell whether it was asked a named
 * question, and how far off the answer is. The first measure is the count, and the first slot is
 * time's. Immutable.
 *
 * <pre>
 * 1 byte   16 times the number of measures, plus the number of slots
 * 1 byte   the share of the row's square that no slot accounts for, in steps below 1
 * for each measure
 *   2 bytes  a hash of its name, and of its value over the probability
 *   2 bytes  the largest of its variances, in steps above 1
 * for each slot
 *   3 bytes  a random name of the slot's life
 *   2 bytes  the number of earlier rows in that life
 *   1 byte   for each measure, the variance between the hands, in steps below the largest
 * </pre>
 *
 * <p>A step is a factor of 2<sup>1/4</sup>.
 */
@Internal
public final class Stamp {
  public static final int MOST_MEASURES = Limits.MAX_DEALT_MEASURES + 1;
  public static final int MOST_SLOTS = Limits.MAX_DIMENSIONS + 1;
  public static final int ROW_BITS = 16;
  public static final int PLACE_BITS = 40;

  /**
   * For a row that may have passed two stages of sampling, and that no dealer stamped. It has no
   * name, and no slot accounts for any of its square.
   */
  public static final Stamp OF_LATER_STAGE = ofNoDealer();

  /** Matches {@link #textOfOneStage}, which is shorter than the text of any stamp. */
  public static final Pattern TEXT_OF_ONE_STAGE = Pattern.compile("once-[0-9a-f]{1,8}");

  private static final double STEP = Math.log(2) / 4;
  private static final int MOST_STEPS = 0xff;
  private static final int HEAD = 2;
  private static final int PLACE_BYTES = PLACE_BITS / Byte.SIZE;

  private final byte[] bytes;

  private Stamp(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * Writes a stamp.
   *
   * @param names a hash of each measure's name
   * @param terms each measure over the row's probability
   * @param places for each slot, its life above its number of rows
   * @param variances for each slot, that of each measure
   */
  public static Stamp of(
      double looseShare, int[] names, double[] terms, long[] places, double[][] variances) {
    ByteBuffer out = ByteBuffer.allocate(length(terms.length, places.length));
    out.put((byte) (terms.length << 4 | places.length)).put(stepsBelow(0, looseShare));
    int[] largest = new int[terms.length];
    for (int m = 0; m < terms.length; m++) {
      largest[m] = Short.MIN_VALUE;
      for (double[] ofSlot : variances) {
        largest[m] = Math.max(largest[m], stepsOf(ofSlot[m]));
      }
      out.putShort(hashOf(names[m], terms[m])).putShort((short) largest[m]);
    }
    for (int slot = 0; slot < places.length; slot++) {
      out.put((byte) (places[slot] >>> Integer.SIZE)).putInt((int) places[slot]);
      for (int m = 0; m < terms.length; m++) {
        out.put(stepsBelow(largest[m], variances[slot][m]));
      }
    }
    return new Stamp(out.array());
  }

  private static Stamp ofNoDealer() {
    return new Stamp(ByteBuffer.allocate(length(1, 1)).put((byte) (1 << 4 | 1)).array());
  }

  /** Takes what {@link #toBytes()} gave. */
  public static Stamp of(byte[] bytes) {
    Stamp stamp = new Stamp(bytes.clone());
    if (bytes.length == 0
        || stamp.measures() < 1
        || stamp.measures() > MOST_MEASURES
        || stamp.slots() < 1
        || stamp.slots() > MOST_SLOTS
        || bytes.length != length(stamp.measures(), stamp.slots())) {
      throw notAStamp();
    }
    return stamp;
  }

  /** Reads what {@link #toString()} wrote. */
  public static Stamp parse(String text) {
    try {
      return of(Base64.getUrlDecoder().decode(text));
    } catch (IllegalArgumentException e) {
      throw notAStamp();
    }
  }

  /**
   * What is stored for a row without a stamp. It names the row's probability, so that it is void if
   * a later stage copies it, and does so as a float, so that a stored number may lose digits.
   */
  public static String textOfOneStage(double probability) {
    return probability == 1
        ? ""
        : "once-" + Integer.toHexString(Float.floatToIntBits((float) probability));
  }

  public boolean isADealers() {
    return !equals(OF_LATER_STAGE);
  }

  public int measures() {
    return Byte.toUnsignedInt(bytes[0]) >>> 4;
  }

  public int slots() {
    return bytes[0] & 0xf;
  }

  public double looseShare() {
    return Math.exp(-STEP * Byte.toUnsignedInt(bytes[1]));
  }

  /** A bit for each measure that had this name, and this value over the probability. */
  public int measuresEqualTo(int name, double term) {
    short hash = hashOf(name, term);
    int equal = 0;
    for (int m = 0; m < measures(); m++) {
      equal |= ByteBuffer.wrap(bytes).getShort(HEAD + 4 * m) == hash ? 1 << m : 0;
    }
    return equal;
  }

  public long place(int slot) {
    int at = length(measures(), slot);
    return Byte.toUnsignedLong(bytes[at]) << Integer.SIZE
        | Integer.toUnsignedLong(ByteBuffer.wrap(bytes).getInt(at + 1));
  }

  public double variance(int slot, int measure) {
    int largest = ByteBuffer.wrap(bytes).getShort(HEAD + 4 * measure + 2);
    int below = Byte.toUnsignedInt(bytes[length(measures(), slot) + PLACE_BYTES + measure]);
    return Math.min(1e300, Math.exp(STEP * (largest - below)));
  }

  public byte[] toBytes() {
    return bytes.clone();
  }

  /** The bytes in Base64 for URLs. It starts with a letter, so no spreadsheet takes it for more. */
  @Override
  public String toString() {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Stamp && Arrays.equals(bytes, ((Stamp) other).bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  private static int length(int measures, int slots) {
    return HEAD + 4 * measures + slots * (PLACE_BYTES + measures);
  }

  /** Of the first 24 bits of the fraction, rounded, so that a stored number may lose digits. */
  private static short hashOf(int name, double term) {
    return (short) Generator.combine((Words.of(term + 0.0) + (1L << 27)) >> 28, name);
  }

  /** Four times the binary logarithm, rounded up. */
  private static int stepsOf(double value) {
    double normal = Math.min(Math.max(value, Double.MIN_NORMAL), Double.MAX_VALUE);
    int exponent = Math.getExponent(normal);
    double squared = Math.scalb(normal, -exponent);
    squared *= squared;
    return 4 * exponent + Math.getExponent(Math.nextDown(squared * squared)) + 1;
  }

  private static byte stepsBelow(int top, double value) {
    return (byte) Math.max(0, Math.min(MOST_STEPS, top - stepsOf(value)));
  }

  private static InvalidValueException notAStamp() {
    return new InvalidValueException("A stamp must be stored whole, as stamp() gave it");
  }
}
