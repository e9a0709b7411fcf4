package io.github.flinksampling.cli.csv;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.csv.CSVFormat;

/** Writes a sample as CSV. */
final class CsvSampleFormat implements SampleFormat {
  private static final long serialVersionUID = 1L;

  private final ArrayList<String> header;
  private final int[] positions;

  CsvSampleFormat(CsvFile input, List<String> columns) {
    header = new ArrayList<>(input.columns());
    positions = new int[columns.size()];
    for (int i = 0; i < positions.length; i++) {
      String column = columns.get(i);
      positions[i] = input.has(column) ? input.indexOf(column) : header.size();
      put(header, positions[i], column);
    }
  }

  @Override
  public List<String> header() {
    return List.copyOf(header);
  }

  @Override
  public List<String> set(long line, List<String> cells, List<String> values) {
    List<String> row = new ArrayList<>(cells);
    for (int i = 0; i < positions.length; i++) {
      put(row, positions[i], values.get(i));
    }
    return row;
  }

  @Override
  public String join(List<String> cells, char delimiter) {
    return delimiter == ','
        ? CsvOutput.format(cells)
        : CSVFormat.RFC4180.builder().setDelimiter(delimiter).get().format(cells.toArray());
  }

  @Override
  public Table inspect(Path sample, String name) {
    Dialect written = new Dialect(null, ',', Quoting.DOUBLE, 1L, null, null);
    return CsvFile.inspect(TextFile.inUtf8(sample, name), written, List.of());
  }

  private static void put(List<String> cells, int column, String text) {
    if (column == cells.size()) {
      cells.add(text);
    } else {
      cells.set(column, text);
    }
  }
}
