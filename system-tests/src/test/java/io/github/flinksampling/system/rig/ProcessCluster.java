package io.github.flinksampling.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Patience;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint;
import org.apache.flink.runtime.taskexecutor.TaskManagerRunner;

/** A standalone cluster on loopback: a JVM for each of its parts, on the tests' own classpath. */
public final class ProcessCluster implements AutoCloseable {
  private final Path folder;
  private final int restPort;
  private final List<Process> processes = new ArrayList<>();

  /** Writes the configuration. Logs and temporary files go to the folder too. */
  public ProcessCluster(Path folder) throws IOException {
    this.folder = folder;
    Map<String, String> settings = Cluster.loopbackSettings();
    InetAddress loopback = InetAddress.getByName(Cluster.LOOPBACK);
    try (ServerSocket rest = new ServerSocket(0, 1, loopback);
        ServerSocket rpc = new ServerSocket(0, 1, loopback)) {
      restPort = rest.getLocalPort();
      settings.put("rest.port", Integer.toString(restPort));
      settings.put("jobmanager.rpc.port", Integer.toString(rpc.getLocalPort()));
    }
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
    Files.write(
        folder.resolve("config.yaml"),
        settings.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue())
            .toList());
  }

  /** Returns once it accepts connections. */
  public void startJobManager() throws Exception {
    Process jobManager = start(StandaloneSessionClusterEntrypoint.class);
    Patience.await(
        "the JobManager",
        () -> {
          assertThat(jobManager.isAlive()).as(Files.readString(folder.resolve("0.log"))).isTrue();
          try (Socket rest = new Socket(Cluster.LOOPBACK, restPort)) {
            return rest.isConnected();
          } catch (ConnectException notYet) {
            return false;
          }
        });
  }

  /** Starts a TaskManager with one slot. */
  public Process startTaskManager() throws IOException {
    return start(TaskManagerRunner.class);
  }

  public JobClient submit(TestJob job) throws Exception {
    return job.set("execution.target", "remote")
        .set("rest.address", Cluster.LOOPBACK)
        .set("rest.port", restPort)
        .build()
        .executeAsync();
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }

  private Process start(Class<?> main) throws IOException {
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
                folder.toString())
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
