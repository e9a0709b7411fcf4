package io.github.flinksampling.cli.csv;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.UUID;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/**
 * Writes UTF-8 with commas and line feeds. A file is written under another name and moved into
 * place by {@link #commit()}, so that a failed run leaves the previous file, or none.
 */
public final class CsvOutput implements AutoCloseable {
  private static final String FORMULA_STARTS = "=+-@";

  private record Move(Path draft, Path target) {}

  private final String name;
  private final OutputStream stream;
  private final Writer writer;
  private final @Nullable Move move;

  private CsvOutput(String name, OutputStream stream, @Nullable Move move) {
    this.name = name;
    this.stream = stream;
    this.writer = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
    this.move = move;
  }

  /** Writes to a stream. */
  public static CsvOutput to(OutputStream stream, String name) {
    return new CsvOutput(name, stream, null);
  }

  /**
   * Writes to a file.
   *
   * @throws FileException at once, if it cannot be written
   */
  public static CsvOutput to(Path file) {
    String name = file.toString();
    try {
      boolean exists = Files.exists(file);
      if (exists && (!Files.isRegularFile(file) || file.startsWith("/dev/stdout"))) {
        // A pipe or a device must be written to, not replaced.
        return to(Files.newOutputStream(file, StandardOpenOption.APPEND), name);
      }
      if (exists && !Files.isWritable(file)) {
        throw new FileException(name, "permission denied");
      }
      Path target = exists ? file.toRealPath() : file;
      Path draft = target.resolveSibling(".sample-" + UUID.randomUUID() + ".part");
      draft.toFile().deleteOnExit();
      Files.createFile(draft);
      if (exists && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
      }
      return new CsvOutput(name, Files.newOutputStream(draft), new Move(draft, target));
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }

  /** A row as text, without a line ending. */
  public static String format(List<String> cells) {
    return CSVFormat.RFC4180.format(cells.toArray());
  }

  /** A number with as many digits as it takes to read it back exactly, and no exponent. */
  public static String format(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : Double.toString(number);
  }

  /** A user's text, with an apostrophe before it if a spreadsheet would take it for a formula. */
  public static String label(String text) {
    String shown = text.strip();
    boolean formula =
        shown.length() > 1
            && FORMULA_STARTS.indexOf(shown.charAt(0)) >= 0
            && !NumberSpellings.isNumber(shown);
    return formula ? "'" + text : text;
  }

  /** Adds a row that {@link #format(List)} made. */
  public void write(String row) {
    try {
      writer.write(row);
      writer.write('\n');
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }

  /** Makes the rows appear. */
  public void commit() {
    try {
      writer.close();
      if (move != null) {
        Files.move(move.draft(), move.target(), StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }

  @Override
  public void close() {
    try {
      stream.close();
      if (move != null) {
        Files.deleteIfExists(move.draft());
      }
    } catch (IOException e) {
      throw new FileException(name, e);
    }
  }
}
