package io.github.flinksampling.cli.csv;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;

/** Writes rows of a {@link Table} in UTF-8, with the columns that sampling sets. */
public interface SampleFormat extends Serializable {
  /** The header's cells; none if the format has no header. */
  List<String> header();

  /** The {@link Row#cells()} of the row on a line, with a value for each column that is set. */
  List<String> set(long line, List<String> cells, List<String> values);

  /** Cells as text, without a line ending. */
  String join(List<String> cells, char delimiter);

  /** Looks at a file that was written in this way, with commas. */
  Table inspect(Path sample, String name);
}
