package io.github.flinksampling.cli.csv;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a {@link Table}. */
public interface Rows extends AutoCloseable {
  /**
   * The next row, or null at the end.
   *
   * @throws FileException if the row is malformed
   */
  @Nullable Row next();

  /** How much of the file has been read, from 0 to 1. */
  double fractionRead();

  /** What was assumed about the rows so far and should be told to the user. */
  default List<String> assumptions() {
    return List.of();
  }

  @Override
  void close();
}
