package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.util.SerializedThrowable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The command line, as {@code examples/run} starts it when it has arguments. */
@Command(
    name = "examples/run",
    description = "Without a command, runs the demo on two weeks of US flights.",
    footer = "For a whole pipeline from Kafka to DuckDB, see examples/run pipeline --help.")
public final class Main {
  /** What shells report for a program whose reader, such as {@code head}, has gone. */
  private static final int BROKEN_PIPE = 141;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  /** Exits with 0 on success, 1 if the run failed, and 2 if the options make no sense. */
  public static void main(String[] arguments) {
    // Unlike System.out, this stream reports a full disk.
    System.exit(run(new FileOutputStream(FileDescriptor.out), arguments));
  }

  static int run(OutputStream out, String... arguments) {
    try {
      return new CommandLine(new Main())
          .addSubcommand(new SampleCommand(out))
          .addSubcommand(new EstimateCommand(out))
          .registerConverter(Duration.class, new DurationConverter())
          .setOut(new PrintWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), true))
          .setCaseInsensitiveEnumValuesAllowed(true)
          // A column may be called @timestamp.
          .setExpandAtFiles(false)
          .setParameterExceptionHandler((refusal, unused) -> refuse(refusal))
          .setExecutionExceptionHandler((failure, command, parsed) -> fail(failure))
          .execute(arguments);
    } catch (OutOfMemoryError e) {
      return fail(e);
    }
  }

  private static int refuse(ParameterException refusal) {
    String command = refusal.getCommandLine().getCommandSpec().qualifiedName();
    Messages.error(refusal.getMessage() + " (see " + command + " --help)");
    return ExitCode.USAGE;
  }

  private static int fail(Throwable failure) {
    Throwable cause = failure;
    for (Throwable link = failure; link != null; link = cause.getCause()) {
      cause = SerializedThrowable.get(link, Main.class.getClassLoader());
      if (cause instanceof FileException || cause instanceof OutOfMemoryError) {
        break;
      }
    }
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    if (cause instanceof OutOfMemoryError) {
      message = HeapGuard.advice();
    } else if (message.endsWith(": Broken pipe")) {
      return BROKEN_PIPE;
    }
    Messages.error(message);
    return ExitCode.SOFTWARE;
  }
}
