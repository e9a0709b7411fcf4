package io.github.flinksampling.examples.cli;

import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.FileException;
import io.github.flinksampling.examples.embedded.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Opens the file of {@code --input}. */
final class Input {
  /** The column that {@code sample} writes, and that marks a file as a sample. */
  static final String PROBABILITY = "inclusion_probability";

  private Input() {}

  static CsvFile open(Path input, List<String> expectedColumns, Scratch scratch) {
    String name = input.toString();
    if (Files.isDirectory(input)) {
      throw new FileException(name, "is a directory; name a CSV file");
    }
    boolean rereadable = Files.isRegularFile(input) && !input.startsWith("/dev/stdin");
    CsvFile file =
        CsvFile.inspect(rereadable ? input : copy(input, scratch), name, expectedColumns);
    expectedColumns.forEach(file::indexOf);
    return file;
  }

  /** A pipe can be read only once, and finding a file's format takes several looks. */
  private static Path copy(Path pipe, Scratch scratch) {
    try (InputStream in = Files.newInputStream(pipe)) {
      Path copy = scratch.newDirectory("input").resolve("copy");
      Files.copy(in, copy);
      return copy;
    } catch (IOException e) {
      throw new FileException(pipe.toString(), e);
    }
  }
}
