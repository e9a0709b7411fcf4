package io.github.flinksampling.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint;
import org.apache.flink.runtime.taskexecutor.TaskManagerRunner;
import org.apache.flink.util.FlinkException;

/** A standalone cluster on loopback: a JVM for each of its parts, on the tests' own classpath. */
public final class ProcessCluster implements AutoCloseable {
  private static final Pattern RPC = Pattern.compile("started at pekko.tcp://flink@.*:(\\d+)\\R");
  private static final Pattern REST = Pattern.compile("Rest endpoint listening at .*:(\\d+)\\R");

  private final Path folder;
  private final Map<String, String> settings = Cluster.loopbackSettings();
  private final List<Process> processes = new ArrayList<>();

  /** The configuration, logs and temporary files go to the folder. */
  public ProcessCluster(Path folder) {
    this.folder = folder;
    // A port chosen beforehand can be taken meanwhile, even by the JobManager's other listeners.
    settings.put("rest.bind-port", "0");
    settings.put("jobmanager.rpc.port", "0");
    // A dead process is noticed by its closed port, long before the heartbeat's timeout.
    settings.put("heartbeat.interval", "1s");
    settings.put("taskmanager.cpu.cores", "1");
    // Flink's start scripts would work these out.
    Map.of(
            "task.heap.size",
            "384m",
            "task.off-heap.size",
            "0m",
            "managed.size",
            "256m",
            "network.min",
            "64m",
            "network.max",
            "64m",
            "framework.heap.size",
            "128m",
            "framework.off-heap.size",
            "128m",
            "jvm-metaspace.size",
            "256m",
            "jvm-overhead.min",
            "192m",
            "jvm-overhead.max",
            "192m")
        .forEach((part, size) -> settings.put("taskmanager.memory." + part, size));
  }

  /** Returns once it accepts connections. Call it first. */
  public void startJobManager() throws Exception {
    Process jobManager = start(StandaloneSessionClusterEntrypoint.class);
    Patience.await(
        "the JobManager",
        () -> {
          String log = jobManagerLog();
          assertThat(jobManager.isAlive()).as(log).isTrue();
          return REST.matcher(log).find();
        });
    settings.put("jobmanager.rpc.port", loggedPort(RPC));
  }

  /** Starts a TaskManager with one slot. */
  public Process startTaskManager() throws IOException {
    return start(TaskManagerRunner.class);
  }

  /** The settings that send a job here. */
  public Configuration client() throws IOException {
    return Configuration.fromMap(
        Map.of(
            "execution.target",
            "remote",
            "rest.address",
            Cluster.LOOPBACK,
            "rest.port",
            loggedPort(REST)));
  }

  public JobClient submit(TestJob job) throws Exception {
    try {
      client().toMap().forEach(job::set);
      return job.build().executeAsync();
    } catch (FlinkException e) {
      // The log is deleted with the folder.
      throw new AssertionError("The JobManager took no job. It logged:\n" + jobManagerLog(), e);
    }
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }

  private String loggedPort(Pattern line) throws IOException {
    return line.matcher(jobManagerLog()).results().findFirst().orElseThrow().group(1);
  }

  private String jobManagerLog() throws IOException {
    return Files.readString(folder.resolve("0.log"));
  }

  private Process start(Class<?> main) throws IOException {
    // A folder each, so that no process reads a file while it is written for the next.
    Path config = Files.createDirectory(folder.resolve("config" + processes.size()));
    Files.write(
        config.resolve("config.yaml"),
        settings.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue())
            .toList());
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + folder,
                Tethered.class.getName(),
                main.getName(),
                "--configDir",
                config.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(processes.size() + ".log").toFile());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  /** Runs a main class, and ends with the JVM that started it, however that one ends. */
  public static final class Tethered {
    private Tethered() {}

    public static void main(String[] args) throws Exception {
      ProcessHandle.current()
          .parent()
          .orElseThrow()
          .onExit()
          .thenRun(() -> Runtime.getRuntime().halt(1));
      Class.forName(args[0])
          .getMethod("main", String[].class)
          .invoke(null, (Object) Arrays.copyOfRange(args, 1, args.length));
    }
  }
}
