package io.github.flinksampling.examples.json;

import io.github.flinksampling.examples.csv.Row;
import io.github.flinksampling.examples.csv.TextFile;
import io.github.flinksampling.examples.csv.TextReader;
import org.jspecify.annotations.Nullable;

/** The lines of a file that are not blank. */
final class JsonLines implements AutoCloseable {
  private final String name;
  private final TextReader text;
  private final int maxLength;

  JsonLines(TextFile file, int maxLength) {
    this.name = file.name();
    this.text = file.read();
    this.maxLength = maxLength;
  }

  @Nullable JsonLine next() {
    for (String read = text.nextLine(maxLength); read != null; read = text.nextLine(maxLength)) {
      JsonLine line = new JsonLine(name, text.lines(), Row.strip(read));
      if (TextReader.isUndecodable(read)) {
        throw line.error("the line " + TextReader.UNDECODABLE_FAULT);
      }
      if (!line.text().isEmpty()) {
        return line;
      }
    }
    return null;
  }

  double fractionRead() {
    return text.fractionRead();
  }

  @Override
  public void close() {
    text.close();
  }
}
