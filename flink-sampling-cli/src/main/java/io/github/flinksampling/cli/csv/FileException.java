package io.github.flinksampling.cli.csv;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.Objects;
import java.util.stream.Collectors;

/** A file cannot be used. The message names the place, as closely as it is known, and the cause. */
public final class FileException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int MAX_QUOTED = 60;

  /** A fault of the whole file. */
  public FileException(String file, String cause) {
    super(file + ": " + cause);
  }

  /** A fault of one row. */
  public FileException(String file, long line, String cause) {
    this(file + ", line " + line, cause);
  }

  /** A fault of one cell. */
  public FileException(String file, long line, String column, String cause) {
    this(file + ", line " + line + ", column " + quote(column), cause);
  }

  /** A failure to read or write. */
  public FileException(String file, IOException cause) {
    this(file, describe(cause));
    initCause(cause);
  }

  @Override
  public String getMessage() {
    return Objects.requireNonNull(super.getMessage());
  }

  /** A user's text as it appears in a message. */
  public static String quote(String text) {
    return "'" + (text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text) + "'";
  }

  /** The first few of a user's names as they appear in a message. */
  public static String quote(Collection<String> names, int most) {
    return names.stream()
        .limit(most)
        .map(FileException::quote)
        .collect(Collectors.joining(", ", "", names.size() > most ? ", ..." : ""));
  }

  private static String describe(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof EOFException) {
      return "the compressed data is cut short";
    }
    String reason =
        failure instanceof FileSystemException system ? system.getReason() : failure.getMessage();
    return reason == null ? failure.toString() : reason;
  }
}
