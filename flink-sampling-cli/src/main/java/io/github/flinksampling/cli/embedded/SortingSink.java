package io.github.flinksampling.cli.embedded;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;

/**
 * Collects the lines of an embedded job on disk, in sorted runs, and merges them afterwards. The
 * result is the same in whatever order the lines arrive, and need not fit in memory.
 */
public final class SortingSink implements Sink<Line> {
  private static final long serialVersionUID = 1L;
  private static final long RUN_BYTES = 32L << 20;
  private static final int BYTES_PER_LINE = 80;

  private final File directory;
  private final long runBytes;

  /** Keeps its runs in {@code scratch}. */
  public SortingSink(Scratch scratch) throws IOException {
    this(scratch, RUN_BYTES);
  }

  SortingSink(Scratch scratch, long runBytes) throws IOException {
    this.directory = scratch.newDirectory("results").toFile();
    this.runBytes = runBytes;
  }

  @Override
  public SinkWriter<Line> createWriter(WriterInitContext context) {
    return new RunWriter();
  }

  /** Hands over all lines in order, once the job has ended, and returns their number. */
  public long forEach(Consumer<Line> action) throws IOException {
    List<Run> runs = new ArrayList<>();
    try (Stream<Path> files = Files.list(directory.toPath())) {
      Queue<Run> heads = new PriorityQueue<>(Comparator.comparing(run -> run.head, Line.ORDER));
      for (Path file : files.toList()) {
        runs.add(new Run(file));
      }
      heads.addAll(runs);
      long count = 0;
      for (Run run = heads.poll(); run != null; run = heads.poll()) {
        action.accept(run.head);
        count++;
        if (run.advance()) {
          heads.add(run);
        }
      }
      return count;
    } finally {
      for (Run run : runs) {
        run.in.close();
      }
    }
  }

  private final class RunWriter implements SinkWriter<Line> {
    private final List<Line> lines = new ArrayList<>();
    private long bytes;

    @Override
    public void write(Line line, SinkWriter.Context context) throws IOException {
      lines.add(line);
      bytes += BYTES_PER_LINE + 2L * line.text().length();
      if (bytes >= runBytes) {
        flush(false);
      }
    }

    @Override
    public void flush(boolean endOfInput) throws IOException {
      if (lines.isEmpty()) {
        return;
      }
      lines.sort(Line.ORDER);
      Path file = Files.createTempFile(directory.toPath(), "run", "");
      try (var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
        out.writeInt(lines.size());
        for (Line line : lines) {
          byte[] text = line.text().getBytes(StandardCharsets.UTF_8);
          out.writeLong(line.section());
          out.writeLong(line.position());
          out.writeInt(text.length);
          out.write(text);
        }
      }
      lines.clear();
      bytes = 0;
    }

    @Override
    public void close() {}
  }

  private static final class Run {
    final DataInputStream in;
    Line head;
    private int unread;

    Run(Path file) throws IOException {
      in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)));
      unread = in.readInt();
      head = read();
    }

    boolean advance() throws IOException {
      if (unread == 0) {
        return false;
      }
      head = read();
      return true;
    }

    private Line read() throws IOException {
      unread--;
      return new Line(
          in.readLong(),
          in.readLong(),
          new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8));
    }
  }
}
