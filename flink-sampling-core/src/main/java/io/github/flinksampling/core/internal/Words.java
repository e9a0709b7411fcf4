package io.github.flinksampling.core.internal;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Reads a sampler's saved numbers, checking each. A sampler's state, apart from the records it
 * holds, is a short array of 64-bit words; a double is stored as its bits.
 */
@Internal
public final class Words {
  private final long[] words;
  private int next;

  public Words(long[] words, int expected) {
    if (words.length != expected) {
      throw new CorruptStateException(words.length + " words where " + expected + " belong");
    }
    this.words = words;
  }

  /** For a state whose own words tell its length. Call {@link #end()} after the last. */
  public Words(long[] words) {
    this.words = words;
  }

  /** The word that stores a double. */
  public static long of(double value) {
    return Double.doubleToRawLongBits(value);
  }

  /** Appends a text as its length, and then four of its UTF-16 units to a word. */
  public static LongStream.Builder addText(String text, LongStream.Builder out) {
    out.add(text.length());
    for (int start = 0; start < text.length(); start += 4) {
      long word = 0;
      for (int i = start; i < start + 4; i++) {
        word = word << Character.SIZE | (i < text.length() ? text.charAt(i) : 0);
      }
      out.add(word);
    }
    return out;
  }

  public String nextText() {
    int length = nextInt("the length of a text", 0, Integer.MAX_VALUE);
    StringBuilder text = new StringBuilder();
    while (text.length() < length) {
      long word = nextWord();
      for (int shift = 3 * Character.SIZE; shift >= 0; shift -= Character.SIZE) {
        text.append((char) (word >>> shift));
      }
    }
    return text.substring(0, length);
  }

  /** The words that have not been read. */
  public long[] remaining() {
    return Arrays.copyOfRange(words, next, words.length);
  }

  public Generator nextGenerator() {
    return Generator.resume(nextWord());
  }

  public long nextLong(String field, long least, long most) {
    long value = nextWord();
    if (value < least || value > most) {
      throw new CorruptStateException(field + " is " + value);
    }
    return value;
  }

  public int nextInt(String field, int least, int most) {
    return (int) nextLong(field, least, most);
  }

  public double nextDouble(String field, double least, double most) {
    double value = Double.longBitsToDouble(nextWord());
    if (!(value >= least && value <= most)) {
      throw new CorruptStateException(field + " is " + value);
    }
    return value;
  }

  public long nextWord() {
    if (next == words.length) {
      throw new CorruptStateException("the words end after " + next);
    }
    return words[next++];
  }

  public void end() {
    if (next < words.length) {
      throw new CorruptStateException(words.length + " words where " + next + " belong");
    }
  }
}
