package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * An integer times a power of two, which holds sums and products of doubles without rounding.
 * BigDecimal would too, but needs about 50 decimal digits for each double. Immutable.
 */
final class ExactNumber {
  static final ExactNumber ZERO = new ExactNumber(BigInteger.ZERO, 0);

  /** More than any sum of products of eight doubles spans. */
  private static final int MOST_BITS = 1 << 15;

  private final BigInteger digits;
  private final int exponent;

  /** Drops trailing zeros, so that a number that was taken back leaves no trace in the size. */
  ExactNumber(BigInteger digits, int exponent) {
    int zeros = digits.getLowestSetBit();
    this.digits = zeros > 0 ? digits.shiftRight(zeros) : digits;
    this.exponent = zeros < 0 ? 0 : exponent + zeros;
  }

  /** The value must be finite. */
  static ExactNumber of(double value) {
    int exponent = Math.getExponent(value) - 52;
    return value == 0
        ? ZERO
        : new ExactNumber(BigInteger.valueOf((long) Math.scalb(value, -exponent)), exponent);
  }

  ExactNumber plus(ExactNumber other) {
    if (digits.signum() == 0 || other.digits.signum() == 0) {
      return digits.signum() == 0 ? other : this;
    }
    int least = Math.min(exponent, other.exponent);
    return new ExactNumber(
        digits.shiftLeft(exponent - least).add(other.digits.shiftLeft(other.exponent - least)),
        least);
  }

  ExactNumber times(ExactNumber other) {
    return digits.signum() == 0 || other.digits.signum() == 0
        ? ZERO
        : new ExactNumber(digits.multiply(other.digits), exponent + other.exponent);
  }

  boolean isZero() {
    return digits.signum() == 0;
  }

  double rounded() {
    int dropped = Math.max(0, digits.bitLength() - 2 * Long.SIZE);
    return Math.scalb(digits.shiftRight(dropped).doubleValue(), exponent + dropped);
  }

  /** One word with the exponent and the length, then the integer in two's complement. */
  void save(LongStream.Builder out) {
    int length = digits.signum() == 0 ? 0 : digits.bitLength() / Long.SIZE + 1;
    out.add((long) exponent << Integer.SIZE | length);
    if (length > 0) {
      byte[] bytes = digits.toByteArray();
      byte[] padded = new byte[length * Long.BYTES];
      Arrays.fill(padded, (byte) (bytes[0] >> 7));
      System.arraycopy(bytes, 0, padded, padded.length - bytes.length, bytes.length);
      for (ByteBuffer buffer = ByteBuffer.wrap(padded); buffer.hasRemaining(); ) {
        out.add(buffer.getLong());
      }
    }
  }

  static ExactNumber restore(Words words, String field, double largest) {
    long header = words.nextWord();
    long exponent = header >> Integer.SIZE;
    int length = (int) header;
    if (Math.abs(exponent) > MOST_BITS || length < 0 || length > MOST_BITS / Long.SIZE) {
      throw new CorruptStateException(field + " has " + length + " words times 2^" + exponent);
    }
    if (length == 0) {
      return ZERO;
    }
    ByteBuffer bytes = ByteBuffer.allocate(length * Long.BYTES);
    while (bytes.hasRemaining()) {
      bytes.putLong(words.nextWord());
    }
    ExactNumber number = new ExactNumber(new BigInteger(bytes.array()), (int) exponent);
    if (number.digits.bitLength() + number.exponent > Math.getExponent(largest)) {
      throw new CorruptStateException(field + " is " + number.rounded());
    }
    return number;
  }
}
