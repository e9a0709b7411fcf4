package io.github.flinksampling.core.estimate;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * A running sum of products of doubles, without rounding and without allocating for each term. New
 * terms go into 32-bit digits whose carries are put off, and join the rest only when it is read.
 */
final class ExactSum {
  private static final long DIGIT = 0xFFFF_FFFFL;
  private static final long[] NO_DIGITS = {};

  /** So many terms cannot overflow a digit's 64 bits. */
  private static final int MOST_TERMS = 1 << 29;

  private ExactNumber settled = ExactNumber.ZERO;
  private long[] digits = NO_DIGITS;

  /** The first digit counts 2 to the power of 32 times this. */
  private int lowest;

  private int terms;

  /** A product of up to five finite doubles, which is used again for each term. */
  static final class Product {
    private final long[] digits = new long[10];
    private int length;
    private int exponent;
    private boolean negative;

    Product set(double value) {
      long bits = Double.doubleToRawLongBits(value);
      digits[0] = mantissaOf(bits) & DIGIT;
      digits[1] = mantissaOf(bits) >>> 32;
      length = 2;
      exponent = exponentOf(bits);
      negative = bits < 0;
      return this;
    }

    Product times(double factor) {
      long bits = Double.doubleToRawLongBits(factor);
      long mantissa = mantissaOf(bits);
      exponent += exponentOf(bits);
      negative ^= bits < 0;
      long low = mantissa & DIGIT;
      long high = mantissa >>> 32;
      long carry = 0;
      for (int i = 0; i < length; i++) {
        // Unsigned, this stays within 64 bits, and the carry within 54.
        long sum = digits[i] * low + (carry & DIGIT);
        carry = (carry >>> 32) + (sum >>> 32) + digits[i] * high;
        digits[i] = sum & DIGIT;
      }
      for (; carry != 0; carry >>>= 32) {
        digits[length++] = carry & DIGIT;
      }
      return this;
    }

    private static long mantissaOf(long bits) {
      boolean normal = (bits >>> 52 & 0x7FF) != 0;
      return (bits & ((1L << 52) - 1)) | (normal ? 1L << 52 : 0);
    }

    private static int exponentOf(long bits) {
      return Math.max(1, (int) (bits >>> 52) & 0x7FF) - 1075;
    }
  }

  void add(Product term) {
    int first = term.exponent >> 5;
    int shift = term.exponent & 31;
    makeRoom(first, first + term.length + 1);
    long sign = term.negative ? -1 : 1;
    for (int i = 0, at = first - lowest; i < term.length; i++, at++) {
      long shifted = term.digits[i] << shift;
      digits[at] += sign * (shifted & DIGIT);
      digits[at + 1] += sign * (shifted >>> 32);
    }
    if (++terms == MOST_TERMS) {
      value();
    }
  }

  void add(ExactNumber number) {
    settled = settled.plus(number);
  }

  ExactNumber value() {
    if (terms > 0) {
      ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + Integer.BYTES * digits.length);
      long carry = 0;
      for (int i = 0; i < digits.length; i++) {
        carry += digits[i];
        bytes.putInt(bytes.capacity() - Integer.BYTES * (i + 1), (int) carry);
        carry >>= 32;
      }
      add(new ExactNumber(new BigInteger(bytes.putLong(0, carry).array()), 32 * lowest));
      digits = NO_DIGITS;
      terms = 0;
    }
    return settled;
  }

  private void makeRoom(int from, int to) {
    if (digits.length == 0) {
      lowest = from - 1;
      digits = new long[to - from + 2];
    } else if (from < lowest || to > lowest + digits.length) {
      int start = Math.min(from, lowest);
      long[] wider = new long[Math.max(to, lowest + digits.length) - start];
      System.arraycopy(digits, 0, wider, lowest - start, digits.length);
      digits = wider;
      lowest = start;
    }
  }
}
