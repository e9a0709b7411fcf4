package io.github.flinksampling.cli.csv;

import java.util.Locale;

/** Watches bytes go by, so that a line without an end is refused before all of it is read. */
public final class LineGauge {
  /** The most characters in a row of a file that is not a sample. */
  public static final int MAX_ROW_LENGTH = 4_000_000;

  /** A sample's rows may be longer by what sampling adds and respells. */
  private static final int MAX_SAMPLE_ROW_LENGTH = MAX_ROW_LENGTH + 100_000;

  static final String TOO_LONG =
      String.format(Locale.ROOT, "longer than the limit of %,d characters", MAX_ROW_LENGTH);

  /** More than the longest row takes in any encoding, with every character a doubled quote. */
  private static final long MAX_BYTES = 10L * MAX_SAMPLE_ROW_LENGTH;

  private final String file;
  private long bytesInLine;

  /** For the file of this name. */
  public LineGauge(String file) {
    this.file = file;
  }

  static int maxRowLength(boolean sample) {
    return sample ? MAX_SAMPLE_ROW_LENGTH : MAX_ROW_LENGTH;
  }

  /**
   * Takes the next bytes.
   *
   * @throws FileException if the line is too long, however it is encoded
   */
  public void add(byte[] block) {
    int end = block.length;
    while (end > 0 && block[end - 1] != '\n' && block[end - 1] != '\r') {
      end--;
    }
    bytesInLine = (end == 0 ? bytesInLine : 0) + block.length - end;
    if (bytesInLine > MAX_BYTES) {
      throw new FileException(file, "a line is " + TOO_LONG);
    }
  }
}
