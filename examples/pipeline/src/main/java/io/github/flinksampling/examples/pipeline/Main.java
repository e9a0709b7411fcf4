package io.github.flinksampling.examples.pipeline;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.flink.util.FileUtils;

/** What {@code examples/run pipeline} starts. */
public final class Main {
  private static final String USAGE =
      """
      Usage: examples/run pipeline                    one run, with its dashboard beside the truth
             examples/run pipeline gain RUNS          its errors beside a coin filter's
             examples/run pipeline throughput ROUNDS  its speed beside a coin filter's
      """;

  private Main() {}

  public static void main(String[] args) throws Exception {
    String command = String.join(" ", args);
    if (command.matches("-h|--help")) {
      System.out.print(USAGE);
      return;
    }
    if (args.length != 0
        && !(args.length == 2 && command.matches("(gain|throughput) [1-9]\\d{0,3}"))) {
      System.err.print(USAGE);
      System.exit(2);
    }
    Path folder = Files.createTempDirectory("flink-sampling-");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder)));
    try {
      String report = run(args, folder, System.err::println);
      System.err.println();
      System.out.print(report);
    } catch (Exception e) {
      // Threads of a half-started broker or cluster would keep the process alive.
      e.printStackTrace(System.err);
      System.exit(1);
    }
  }

  private static String run(String[] args, Path folder, Consumer<String> progress)
      throws Exception {
    if (args.length == 0) {
      try (Dashboard dashboard = new Dashboard(Incident.run(folder, progress))) {
        progress.accept("Querying the files with DuckDB");
        return Report.of(dashboard, new Tally(Traffic.firstHour(), 1));
      }
    }
    int times = Integer.parseInt(args[1]);
    return args[0].equals("gain")
        ? Gain.measure(folder, times, progress)
        : Throughput.measure(folder, times, progress);
  }

  private static void delete(Path folder) {
    // After an interrupt Flink and Kafka may still be writing here, which makes an attempt fail.
    for (int attempt = 0; attempt < 10 && Files.exists(folder); attempt++) {
      FileUtils.deleteDirectoryQuietly(folder.toFile());
    }
  }
}
