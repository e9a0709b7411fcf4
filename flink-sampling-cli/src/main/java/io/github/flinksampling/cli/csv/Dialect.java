package io.github.flinksampling.cli.csv;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about how a file is written. What is null is found from the file.
 *
 * @param encoding the name of a character set
 * @param headerLine from 1, or {@link #NO_HEADER}
 */
public record Dialect(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Quoting quoting,
    @Nullable Long headerLine,
    @Nullable DecimalMark decimalMark,
    @Nullable TimeFormat timeFormat)
    implements Serializable {
  /** Leaves everything to the file. */
  public static final Dialect UNKNOWN = new Dialect(null, null, null, null, null, null);

  /** For a file of one column, where a comma belongs to its cell. */
  public static final char NO_DELIMITER = '\u001F';

  /** For a file whose first row is data. */
  public static final long NO_HEADER = 0;

  /** Whether something was said that only CSV has. */
  public boolean describesCsv() {
    return delimiter != null || quoting != null || headerLine != null;
  }

  boolean lacksHeader() {
    return headerLine != null && headerLine == NO_HEADER;
  }
}
