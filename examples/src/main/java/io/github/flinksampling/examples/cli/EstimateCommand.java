package io.github.flinksampling.examples.cli;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.GroupEstimates;
import io.github.flinksampling.examples.cli.EstimateOptions.Row;
import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.CsvOutput;
import io.github.flinksampling.examples.csv.CsvReader;
import io.github.flinksampling.examples.csv.CsvRow;
import io.github.flinksampling.examples.csv.NumberColumn;
import io.github.flinksampling.examples.embedded.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code estimate}: a sample in, estimates with confidence intervals out. */
@Command(
    name = "estimate",
    sortOptions = false,
    sortSynopsis = false,
    description = "Estimates a figure of all rows from a file that sample wrote.",
    footer = "%nGive exactly one of --sum, --count, --mean and --quantile.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class EstimateCommand implements Callable<Integer> {
  private final OutputStream out;

  @Spec CommandSpec spec;

  @Option(
      names = "--input",
      paramLabel = "F",
      required = true,
      description = "A CSV file with the column inclusion_probability.")
  Path input;

  @Option(names = "--output", paramLabel = "F", description = "Default: standard output.")
  @Nullable Path output;

  @Mixin EstimateOptions options;

  EstimateCommand(OutputStream out) {
    this.out = out;
  }

  @Override
  public Integer call() throws IOException {
    options.check(spec.commandLine());
    try (Scratch scratch = new Scratch();
        CsvOutput destination = Output.open(output, input, out)) {
      CsvFile file = Input.open(input, options.columns(), scratch);
      if (!file.has(Input.PROBABILITY)) {
        throw file.headerError(
            Input.PROBABILITY, "no such column; estimate reads what sample wrote");
      }
      GroupEstimates<Row> estimates = read(file);
      String by = options.by;
      String groupColumn = by == null ? "" : file.columns().get(file.indexOf(by));
      destination.write(row(groupColumn, List.of("estimate", "lower", "upper", "sample_size")));
      List<Doubts> doubts = List.of(new Doubts(false), new Doubts(true));
      estimates.forEach(
          (group, estimate) -> {
            destination.write(row(group, cells(estimate)));
            doubts.forEach(kind -> kind.check(group, estimate));
          });
      destination.commit();
      file.assumptions().forEach(Messages::note);
      doubts.forEach(kind -> kind.tell(by != null));
    }
    return ExitCode.OK;
  }

  private GroupEstimates<Row> read(CsvFile file) {
    String by = options.by;
    String valueColumn = options.valueColumn();
    EarlierStages stages = new EarlierStages(file);
    NumberColumn values =
        new NumberColumn(file, valueColumn == null ? Input.PROBABILITY : valueColumn);
    WindowOverlap overlap = WindowOverlap.isPossible(file, by) ? new WindowOverlap(file) : null;
    int groupColumn = by == null ? -1 : file.indexOf(by);
    List<Integer> strata = strataColumns(file);
    GroupEstimates<Row> estimates = new GroupEstimates<>(options.estimator());
    if (by == null) {
      estimates.declare("");
    }
    try (CsvReader rows = file.read()) {
      Progress progress = new Progress("Estimating", rows);
      for (CsvRow row = rows.next(); row != null; row = rows.next()) {
        progress.countRow();
        if (overlap != null) {
          overlap.check(row);
        }
        String stratum =
            strata.isEmpty() ? "" : strata.stream().map(row::groupName).toList().toString();
        try {
          estimates.add(
              by == null ? "" : row.groupName(groupColumn),
              stages.of(row, new Row(values.of(row), stratum)));
        } catch (InvalidValueException e) {
          throw values.error(row, "is refused. " + e.getMessage());
        }
      }
    }
    return estimates;
  }

  /** Each window of a key was sampled on its own, so it is a stratum too. */
  private List<Integer> strataColumns(CsvFile file) {
    boolean windows = options.strata != null && file.has(OutputRows.WINDOW_START);
    return Stream.of(options.strataColumn(), windows ? OutputRows.WINDOW_START : null)
        .filter(Objects::nonNull)
        .map(file::indexOf)
        .toList();
  }

  private String row(String group, List<String> cells) {
    return CsvOutput.format(
        options.by == null
            ? cells
            : Stream.concat(Stream.of(CsvOutput.label(group)), cells.stream()).toList());
  }

  private static List<String> cells(Estimate estimate) {
    return List.of(
        CsvOutput.format(estimate.value()),
        CsvOutput.format(estimate.lower()),
        CsvOutput.format(estimate.upper()),
        Long.toString(estimate.sampleSize()));
  }
}
