package io.github.flinksampling.cli.csv;

import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A regular file, plain or gzipped, whose encoding is known. */
public final class TextFile implements Serializable {
  private static final long serialVersionUID = 1L;

  private final File file;
  private final String name;
  private final String charset;
  private final @Nullable String assumption;

  private TextFile(Path file, String name, Charset charset, @Nullable String assumption) {
    this.file = file.toFile();
    this.name = name;
    this.charset = charset.name();
    this.assumption = assumption;
  }

  /**
   * Looks at a file.
   *
   * @param name what messages call the file
   * @param encoding the character set that the user named, if any
   * @throws FileException if the file is unreadable or not text
   */
  public static TextFile inspect(Path file, String name, @Nullable String encoding) {
    try {
      Encoding found =
          Encoding.detect(file, name, encoding == null ? null : Charset.forName(encoding));
      return new TextFile(file, name, found.charset(), found.assumption());
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }

  /** A file that this program wrote. */
  public static TextFile inUtf8(Path file, String name) {
    return new TextFile(file, name, StandardCharsets.UTF_8, null);
  }

  /** What messages call the file. */
  public String name() {
    return name;
  }

  /** What was assumed about the encoding and should be told to the user. */
  public List<String> assumptions() {
    return Stream.ofNullable(assumption).toList();
  }

  /** Starts reading at the first character. */
  public TextReader read() {
    return new TextReader(file.toPath(), name, Charset.forName(charset));
  }

  /** Up to so many characters from the start. */
  public String start(int length) {
    try (TextReader reader = read()) {
      StringBuilder start = new StringBuilder();
      char[] buffer = new char[length];
      for (int count = 0; count >= 0 && start.length() < length; ) {
        start.append(buffer, 0, count);
        count = reader.read(buffer, 0, length - start.length());
      }
      return start.toString();
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }
}
