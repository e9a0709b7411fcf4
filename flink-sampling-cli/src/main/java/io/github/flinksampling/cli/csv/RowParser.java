package io.github.flinksampling.cli.csv;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** The rows of a file that are not blank, each with its line. Knows nothing of a header. */
final class RowParser implements AutoCloseable {
  /** Without a limit, one unclosed quote would pull the rest of the file into memory. */
  static final int MAX_ROW_LENGTH = LineGauge.MAX_ROW_LENGTH;

  private static final int PARSER_READ_AHEAD = 1 << 16;

  private final String name;
  private final char delimiter;
  private final int maxLength;
  private final long maxRead;
  private final TextReader text;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private long line;
  private long readForRow;

  /** The lines above {@code firstLine} are not parsed, so they may hold anything. */
  RowParser(TextFile file, char delimiter, Quoting quoting, long firstLine, boolean sample) {
    this.name = file.name();
    this.delimiter = delimiter;
    this.maxLength = LineGauge.maxRowLength(sample);
    // Quoting can double a row that its original had without quotes.
    this.maxRead = (sample ? 2L : 1L) * maxLength + PARSER_READ_AHEAD;
    text = file.read();
    try {
      boolean more = true;
      while (more && text.lines() + 1 < firstLine) {
        more = text.nextLine(sample) != null;
      }
      parser = quoting.format(delimiter).parse(new Limited(text));
    } catch (IOException e) {
      text.close();
      throw new FileException(name, e);
    }
    records = parser.iterator();
  }

  @Nullable CsvRow next() {
    try {
      while (true) {
        line = text.lines() + parser.getCurrentLineNumber() + 1;
        readForRow = 0;
        if (!records.hasNext()) {
          return null;
        }
        CsvRow row = new CsvRow(line, Arrays.asList(records.next().values()));
        if (length(row) > maxLength) {
          throw tooLong();
        }
        if (row.reach() > 0) {
          return delimiter == ' ' ? joinBrackets(row) : row;
        }
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new FileException(
            name,
            line,
            "a quoted cell is not closed, or text follows its closing quote; give --quotes none"
                + " if quotes are just text, or --quotes backslash if cells hold \\\"");
      }
      throw new FileException(name + ", line " + line, Objects.requireNonNull(e.getCause()));
    }
  }

  double fractionRead() {
    return text.fractionRead();
  }

  static long length(CsvRow row) {
    long length = row.cells().size() - 1L;
    for (String cell : row.cells()) {
      length += cell.length();
    }
    return length;
  }

  /** An access log's [15/Jun/2022:08:30:00 +0200] is one cell. */
  private static CsvRow joinBrackets(CsvRow row) {
    List<String> cells = new ArrayList<>();
    boolean open = false;
    for (String cell : row.cells()) {
      boolean closes = open && cell.endsWith("]");
      cells.add(closes ? cells.remove(cells.size() - 1) + " " + cell : cell);
      open = !closes && cell.startsWith("[") && !cell.endsWith("]");
    }
    return new CsvRow(row.line(), cells);
  }

  private FileException tooLong() {
    return new FileException(
        name,
        line,
        "the row is "
            + LineGauge.TOO_LONG
            + "; if a quote is not closed because it is just text, give --quotes none");
  }

  @Override
  public void close() {
    text.close();
  }

  private final class Limited extends FilterReader {
    Limited(Reader text) {
      super(text);
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      readForRow += count;
      if (readForRow > maxRead) {
        throw tooLong();
      }
      return count;
    }
  }
}
