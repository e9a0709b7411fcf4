package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.CsvOutput;
import io.github.flinksampling.cli.csv.Respelling;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import io.github.flinksampling.cli.csv.SampleFormat;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.cli.embedded.Scratch;
import io.github.flinksampling.cli.embedded.SortingSink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the selected rows, after reading a draft of them as a later command would. */
final class SampleWriter {
  private final SampleFormat format;
  private final SortingSink results;
  private final Table draft;
  private final Respelling respelling;
  private final long rows;

  SampleWriter(
      Table input,
      @Nullable String timeColumn,
      SampleFormat format,
      SortingSink results,
      Scratch scratch)
      throws IOException {
    this.format = format;
    this.results = results;
    Path file = scratch.newDirectory("draft").resolve("sample");
    try (CsvOutput out = CsvOutput.to(Files.newOutputStream(file), file.toString())) {
      rows = writeAsSelected(out);
      out.commit();
    }
    draft = format.inspect(file, "the sample of " + input.name());
    respelling = new Respelling(input, draft, timeColumn);
  }

  void writeTo(CsvOutput out) throws IOException {
    if (!respelling.isNeeded()) {
      writeAsSelected(out);
      return;
    }
    writeHeader(out, respelling.delimiter());
    try (Rows selected = draft.read()) {
      for (Row row = selected.next(); row != null; row = selected.next()) {
        out.write(format.join(respelling.cellsOf(row), respelling.delimiter()));
      }
    }
  }

  long rows() {
    return rows;
  }

  List<String> notes() {
    return respelling.notes();
  }

  private long writeAsSelected(CsvOutput out) throws IOException {
    writeHeader(out, ',');
    return results.forEach(line -> out.write(line.text()));
  }

  private void writeHeader(CsvOutput out, char delimiter) {
    if (!format.header().isEmpty()) {
      out.write(format.join(format.header(), delimiter));
    }
  }
}
