package io.github.flinksampling.system.rig;

import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.ExactlyOnceSink;
import io.github.flinksampling.testing.StepSource;
import io.github.flinksampling.window.WindowSample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** One job that feeds an {@link Input} to some operators, and collects the output of each. */
public final class TestJob {
  private final Path folder;
  private final List<Subject> subjects;
  private final Script script;
  private final Configuration config = new Configuration();
  private Input input = Input.STANDARD;
  private TypeInformation<Reading> type = Reading.type();

  /** The job keeps its files in a new folder under {@code scratch}. */
  public TestJob(Path scratch, List<Subject> subjects) throws IOException {
    this.folder = Files.createTempDirectory(scratch, "job");
    this.subjects = subjects;
    script = new Script(folder);
    set("parallelism.default", 2);
    set("pipeline.max-parallelism", 6);
    set("pipeline.generic-types", false);
    set("restart-strategy.type", "none");
    set("execution.checkpointing.dir", folder.resolve("checkpoints").toUri());
    // A savepoint is then a single file.
    set("execution.checkpointing.data-inline-threshold", "1mb");
  }

  public TestJob set(String option, Object value) {
    config.setString(option, value.toString());
    return this;
  }

  public TestJob over(Input other) {
    input = other;
    return this;
  }

  public TestJob typed(TypeInformation<Reading> other) {
    type = other;
    return this;
  }

  /** "hashmap" or "rocksdb". */
  public TestJob backend(String name) {
    return set("state.backend.type", name);
  }

  public TestJob from(Path savepoint) {
    return set("execution.state-recovery.path", savepoint.toUri());
  }

  /** Takes checkpoints, and restarts at once after each of so many failures. */
  public TestJob recovering(Duration checkpointInterval, int failures) {
    set("execution.checkpointing.interval", checkpointInterval.toMillis() + "ms");
    set("execution.checkpointing.checkpoints-after-tasks-finish.enabled", false);
    set("restart-strategy.type", "fixed-delay");
    set("restart-strategy.fixed-delay.delay", "0ms");
    return set("restart-strategy.fixed-delay.attempts", failures);
  }

  public Script script() {
    return script;
  }

  /** Runs to the end of the input on the {@link Cluster}. */
  public Map<String, List<String>> run() throws Exception {
    Cluster.awaitEnd(Cluster.submit(build()));
    return output();
  }

  /**
   * Runs a {@link #recovering} job to the end of the input, and returns what Flink knew of it at
   * the script's pause.
   */
  public AccessExecutionGraph runAndInspectAtThePause() throws Exception {
    JobID id = Cluster.submit(build());
    AccessExecutionGraph paused = Cluster.inspectWhen(script::isWaiting, id);
    script.resume();
    Cluster.awaitEnd(id);
    return paused;
  }

  /** Runs to the middle of the input on the {@link Cluster}, and stops with a savepoint. */
  public Path stopInTheMiddle() throws Exception {
    script.pauseAt(input.middle());
    return Cluster.stopWhen(script::isWaiting, Cluster.submit(build()), folder, false);
  }

  /** Each operator's {@link Results#lineOf lines} by its name, once the job has ended. */
  public Map<String, List<String>> output() throws IOException {
    Map<String, List<String>> output = new TreeMap<>();
    for (Subject subject : subjects) {
      output.put(subject.name(), Results.byKey(Files.readAllLines(fileOf(subject))));
    }
    return output;
  }

  public StreamExecutionEnvironment build() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    DataStream<Reading> readings =
        env.fromSource(sourceOf(input, script), WatermarkStrategy.noWatermarks(), "readings", type)
            .setParallelism(1)
            .uid("readings")
            .map(new PassPosition(script), type)
            .setParallelism(1)
            .uid("script");
    for (Subject subject : subjects) {
      DataStream<?> results = subject.wiring().addTo(readings, subject.name());
      results
          .map(new ToLine<>(script, subject.repeatable()), Types.STRING)
          .setParallelism(results.getParallelism())
          .uid("lines of " + subject.name())
          .transform("sink", Types.VOID, new ExactlyOnceSink(fileOf(subject)))
          .setParallelism(1)
          // Flink 2 would chain it and 1.20 would not, which changes its maximum parallelism.
          .startNewChain()
          .uid("sink of " + subject.name());
    }
    return env;
  }

  /** Emits the input with a watermark after each record, and waits where the script says. */
  private static StepSource<Reading> sourceOf(Input input, Script script) {
    return new StepSource<>(
        (place, output) -> {
          int next = place.position();
          if (script.pausesAt(next)
              || (script.needsCheckpointAt(next) && place.checkpointed() < next)) {
            return InputStatus.NOTHING_AVAILABLE;
          }
          if (next == input.count()) {
            return InputStatus.END_OF_INPUT;
          }
          Reading reading = input.get(next);
          Watermark watermark = new Watermark(reading.watermark());
          output.collect(reading, reading.time);
          output.emitWatermark(watermark);
          return InputStatus.MORE_AVAILABLE;
        });
  }

  private Path fileOf(Subject subject) {
    return folder.resolve(subject.name() + ".txt");
  }

  private static final class PassPosition extends RichMapFunction<Reading, Reading> {
    private static final long serialVersionUID = 1L;
    private final Script script;

    PassPosition(Script script) {
      this.script = script;
    }

    @Override
    public Reading map(Reading reading) throws Exception {
      script.passPosition(reading.id, getRuntimeContext().getTaskInfo().getAttemptNumber());
      return reading;
    }
  }

  /**
   * Chained to the operator. It spoils each record, which must not reach one that is still held.
   */
  private static final class ToLine<R> extends RichMapFunction<R, String> {
    private static final long serialVersionUID = 1L;
    private final Script script;

    private final Subject.Repeatable repeatable;

    ToLine(Script script, Subject.Repeatable repeatable) {
      this.repeatable = repeatable;
      this.script = script;
    }

    @Override
    public String map(R result) {
      String line =
          repeatable == Subject.Repeatable.ONLY_IN_SUMMARY
              ? Results.summaryOf((WindowSample<?, ?>) result)
              : Results.lineOf(result);
      Results.recordsOf(result).forEach(record -> record.value().id = -1);
      script.pass(line, getRuntimeContext().getTaskInfo().getAttemptNumber());
      return line;
    }
  }
}
