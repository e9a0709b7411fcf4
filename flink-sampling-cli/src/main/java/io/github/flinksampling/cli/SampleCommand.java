package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.CsvOutput;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.cli.embedded.EmbeddedFlink;
import io.github.flinksampling.cli.embedded.Scratch;
import io.github.flinksampling.cli.embedded.SortingSink;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sample}: a file in, the selected rows with their probabilities out. */
@Command(
    name = "sample",
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Samples the rows of CSV or JSON Lines and adds the column inclusion_probability.",
    footer = "%nGive exactly one of --rate, --probability, --tau, --size and --target.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SampleCommand implements Callable<Integer> {
  private final OutputStream out;

  @Spec CommandSpec spec;

  @Option(
      names = "--input",
      paramLabel = "F",
      required = true,
      description = "CSV or JSON Lines, plain or .gz; - for standard input. Required.")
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
      Table file = Input.open(input, options.reading, options.columns(), scratch);
      OutputRows layout = new OutputRows(file, options);
      SortingSink results = new SortingSink(scratch);
      Survey survey = Survey.of(file, options);
      List<String> notes = new ArrayList<>(file.assumptions());
      try (EmbeddedFlink flink = new EmbeddedFlink(options.parallelism, scratch)) {
        StreamExecutionEnvironment job = flink.newJob(options.parallelism);
        new SampleJob(file, options, survey, layout).addTo(job).sinkTo(results).setParallelism(1);
        notes.addAll(UnitSource.notesOf(flink.run(job)));
      }
      SampleWriter sample = new SampleWriter(file, options.time, layout.format(), results, scratch);
      sample.writeTo(destination);
      destination.commit();
      // Notes come last, so that a failure is the only line.
      notes.addAll(sample.notes());
      notes.stream().distinct().forEach(Messages::note);
      tellOfOrderAndStages(file, survey, layout.hasStamps());
      Messages.print("Selected " + Messages.rows(sample.rows()));
    }
    return ExitCode.OK;
  }

  private void tellOfOrderAndStages(Table file, Survey survey, boolean stamped) {
    if (survey.rowsPastTheirPeriod() > 0) {
      Messages.note(
          Messages.rows(survey.rowsPastTheirPeriod())
              + " out of time order came after a later period; sort by time for the best precision,"
              + " and to keep to --target");
    }
    if (EarlierStages.isSample(file)) {
      Messages.note(
          file.name()
              + " has "
              + (file.has(Input.PROBABILITY) ? Input.PROBABILITY : "a job's probability")
              + ", taken as an earlier stage and multiplied"
              + (options.keepWhole == null
                  ? ""
                  : ", unless it kept the same values by the same salt"));
      if (!stamped && options.keepWhole == null && !file.isFromAJob()) {
        Messages.note(
            "estimate without --strata and --variance difference, which would miss the earlier"
                + " stage's error; or add --stamp here");
      }
    }
  }
}
