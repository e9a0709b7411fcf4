package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.Table;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.api.common.io.GenericInputFormat;
import org.apache.flink.api.common.io.NonParallelInput;
import org.apache.flink.core.io.GenericInputSplit;
import org.jspecify.annotations.Nullable;

/** Streams the file into the job. One reader keeps each key's rows in order at any parallelism. */
final class UnitSource extends GenericInputFormat<Unit> implements NonParallelInput {
  private static final long serialVersionUID = 1L;

  private static final String NOTES = "notes";
  private static final Pattern TOTALS = Pattern.compile("(?i)((grand |sub[ -]?)?totals?|sum):?");

  private final Table file;
  private final SampleOptions options;
  private transient @Nullable UnitReader reader;
  private transient @Nullable Unit next;
  private transient long lineOfTotals;

  UnitSource(Table file, SampleOptions options) {
    this.file = file;
    this.options = options;
  }

  /** What the reader of a job that has ended has to tell the user. */
  static List<String> notesOf(JobExecutionResult result) {
    return Objects.requireNonNullElse(result.getAccumulatorResult(NOTES), List.of());
  }

  @Override
  public void open(GenericInputSplit split) {
    reader = new UnitReader(file, options, "Sampling");
    advance(reader);
  }

  @Override
  public boolean reachedEnd() {
    return next == null;
  }

  @Override
  public Unit nextRecord(Unit reuse) {
    HeapGuard.check();
    Unit current = Objects.requireNonNull(next);
    advance(Objects.requireNonNull(reader));
    return current;
  }

  private void advance(UnitReader units) {
    next = units.next();
    if (next != null && lineOfTotals == 0 && looksLikeTotals(next)) {
      lineOfTotals = next.line();
    }
    if (next == null) {
      ListAccumulator<String> notes = new ListAccumulator<>();
      units.notes().forEach(notes::add);
      if (lineOfTotals > 0) {
        notes.add(
            file.name()
                + ", line "
                + lineOfTotals
                + " looks like a row of totals but is sampled like any other; if it is one, remove it");
      }
      getRuntimeContext().addAccumulator(NOTES, notes);
    }
  }

  /** Spreadsheets often have such rows, which would double every estimate. */
  private static boolean looksLikeTotals(Unit unit) {
    for (String cell : unit.cells()) {
      if (!cell.isBlank()) {
        // Most rows start with a time or an id, and are spared the pattern.
        String first = cell.strip();
        return Character.isLetter(first.charAt(0)) && TOTALS.matcher(first).matches();
      }
    }
    return false;
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
    }
  }
}
