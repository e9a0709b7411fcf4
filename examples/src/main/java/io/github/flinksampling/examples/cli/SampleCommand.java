package io.github.flinksampling.examples.cli;

import io.github.flinksampling.examples.csv.CsvFile;
import io.github.flinksampling.examples.csv.CsvOutput;
import io.github.flinksampling.examples.embedded.EmbeddedFlink;
import io.github.flinksampling.examples.embedded.Scratch;
import io.github.flinksampling.examples.embedded.SortingSink;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sample}: CSV in, the selected rows with their probabilities out. */
@Command(
    name = "sample",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Samples the rows of a CSV file and adds the column inclusion_probability.",
    footer = "%nGive exactly one of --rate, --probability, --tau, --size and --target.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SampleCommand implements Callable<Integer> {
  private final OutputStream out;

  @Spec CommandSpec spec;

  @Option(
      names = "--input",
      paramLabel = "F",
      required = true,
      description = "A CSV file, plain or .gz. Required.")
  Path input;

  @Option(names = "--output", paramLabel = "F", description = "Default: standard output.")
  @Nullable Path output;

  @Mixin SampleOptions options;

  SampleCommand(OutputStream out) {
    this.out = out;
  }

  @Override
  public Integer call() throws Exception {
    new OptionRules(options, spec.commandLine()).check();
    try (Scratch scratch = new Scratch();
        CsvOutput destination = Output.open(output, input, out)) {
      CsvFile file = Input.open(input, options.columns(), scratch);
      OutputRows layout = new OutputRows(file, options);
      SortingSink results = new SortingSink(scratch);
      Survey survey = Survey.of(file, options);
      try (EmbeddedFlink flink = new EmbeddedFlink(options.parallelism, scratch)) {
        StreamExecutionEnvironment job = flink.newJob(options.parallelism);
        new SampleJob(file, options, survey, layout).addTo(job).sinkTo(results).setParallelism(1);
        flink.run(job);
      }
      destination.write(layout.header());
      long selected = results.forEach(line -> destination.write(line.text()));
      destination.commit();
      tellAssumptions(file, survey);
      Messages.print("Selected " + Messages.rows(selected));
    }
    return ExitCode.OK;
  }

  /** Comes last, so that a failure is the only line. */
  private void tellAssumptions(CsvFile file, Survey survey) {
    file.assumptions().forEach(Messages::note);
    if (file.mayGroupByPoints()) {
      Messages.note(
          file.name()
              + " has numbers like 1.234, which read as decimals in the comma-separated output");
    }
    if (survey.rowsPastTheirPeriod() > 0) {
      Messages.note(
          Messages.rows(survey.rowsPastTheirPeriod())
              + " out of time order came after a later period; sort by time for the best precision");
    }
    if (file.has(Input.PROBABILITY)) {
      Messages.note(
          file.name()
              + " has "
              + Input.PROBABILITY
              + ", taken as an earlier stage and multiplied"
              + (options.keepWhole == null
                  ? ""
                  : ", unless it kept the same values by the same salt"));
    }
  }
}
