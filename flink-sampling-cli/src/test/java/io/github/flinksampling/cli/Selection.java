package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.CsvOutput;
import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import io.github.flinksampling.cli.csv.SampleFormat;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.cli.embedded.Line;
import io.github.flinksampling.cli.embedded.Scratch;
import io.github.flinksampling.cli.embedded.SortingSink;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import picocli.CommandLine;

/** The reading and writing of {@code sample} around chosen rows, without the cost of a cluster. */
final class Selection {
  private Selection() {}

  /** Keeps rows by their index, each with the probability 0.5. The time column is called t. */
  static Run of(Path input, String options, LongPredicate keeps) throws IOException {
    InputOptions reading = new InputOptions();
    new CommandLine(reading)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .parseArgs(options.isBlank() ? new String[0] : options.strip().split(" +"));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Scratch scratch = new Scratch();
        CsvOutput out = CsvOutput.to(bytes, "out")) {
      Table table =
          Input.open(
              input, reading, reading.timeFormat == null ? List.of() : List.of("t"), scratch);
      SampleFormat format = table.sampleFormat(List.of(Input.PROBABILITY));
      SortingSink results = new SortingSink(scratch);
      SinkWriter<Line> sink = results.createWriter((WriterInitContext) null);
      List<String> notes = new ArrayList<>(table.assumptions());
      try (Rows rows = table.read()) {
        long index = 0;
        for (Row row = rows.next(); row != null; row = rows.next()) {
          if (keeps.test(index++)) {
            List<String> cells = format.set(row.line(), row.cells(), List.of("0.5"));
            sink.write(new Line(0, row.line(), format.join(cells, ',')), null);
          }
        }
        notes.addAll(rows.assumptions());
      }
      sink.flush(true);
      SampleWriter sample = new SampleWriter(table, "t", format, results, scratch);
      sample.writeTo(out);
      out.commit();
      notes.addAll(sample.notes());
      return new Run(0, bytes.toString(StandardCharsets.UTF_8), String.join("\n", notes));
    } catch (FileException e) {
      return new Run(1, "", "error: " + e.getMessage());
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
