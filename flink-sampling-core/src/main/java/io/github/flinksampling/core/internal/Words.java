package io.github.flinksampling.core.internal;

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
