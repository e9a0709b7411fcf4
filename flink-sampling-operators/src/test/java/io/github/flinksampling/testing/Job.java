package io.github.flinksampling.testing;

import io.github.flinksampling.core.Measure;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Runs a pipeline over a list on the shared {@link Cluster}, with generic types switched off. The
 * source has parallelism 1, so the order within each key is that of the list. Stateful operators
 * need a uid to cross a savepoint.
 */
public final class Job<T> {

  private final List<T> input;
  private final TypeInformation<T> type;
  private final Configuration config = new Configuration();
  private WatermarkStrategy<T> watermarks;
  private int parallelism = 2;
  private JobID lastId;

  private Job(List<T> input, TypeInformation<T> type) {
    this.input = input;
    this.type = type;
    config.setString("pipeline.generic-types", "false");
    config.setString("pipeline.max-parallelism", "12");
    config.setString("restart-strategy.type", "none");
  }

  public static <T> Job<T> over(List<T> input, TypeInformation<T> type) {
    return new Job<>(input, type);
  }

  public static <T> Job<T> over(List<T> input, Class<T> type) {
    return over(input, TypeInformation.of(type));
  }

  public Job<T> set(String option, Object value) {
    config.setString(option, value.toString());
    return this;
  }

  /** "hashmap" or "rocksdb". */
  public Job<T> backend(String name) {
    return set("state.backend.type", name);
  }

  /** "STREAMING" or "BATCH". */
  public Job<T> mode(String name) {
    return set("execution.runtime-mode", name);
  }

  public Job<T> parallelism(int subtasks) {
    parallelism = subtasks;
    return this;
  }

  /** Gives records timestamps, and follows each with a watermark that allows for some disorder. */
  public Job<T> eventTime(Measure<T> time, long disorder) {
    watermarks =
        WatermarkStrategy.<T>forGenerator(context -> new AfterEachRecord<>(disorder))
            .withTimestampAssigner((record, previous) -> (long) time.of(record));
    return this;
  }

  /** The id of the last job, by which {@link Metrics} knows it. */
  public JobID lastId() {
    return lastId;
  }

  public <R> List<R> run(Function<DataStream<T>, DataStream<R>> pipeline) throws Exception {
    Output<R> output = new Output<>();
    finish(null, stream -> output.collect(pipeline.apply(stream)));
    return output.drain();
  }

  /** Runs equal parts of the input at the given parallelisms, with a savepoint between each two. */
  public <R> List<R> runAcrossSavepoints(
      Path folder, Function<DataStream<T>, DataStream<R>> pipeline, int... parallelisms)
      throws Exception {
    Output<R> output = new Output<>();
    Consumer<DataStream<T>> collected = stream -> output.collect(pipeline.apply(stream));
    Path savepoint = null;
    for (int part = 1; part < parallelisms.length; part++) {
      int pauseAt = (int) ((long) input.size() * part / parallelisms.length);
      savepoint = parallelism(parallelisms[part - 1]).stopAt(pauseAt, savepoint, folder, collected);
    }
    parallelism(parallelisms[parallelisms.length - 1]).finish(savepoint, collected);
    return output.drain();
  }

  /** Runs to the end of the input, from a savepoint unless that is null. */
  public void finish(Path savepoint, Consumer<DataStream<T>> pipeline) throws Exception {
    try (Shared<Feed<T>> feed = new Shared<>(new Feed<>(input, -1, new AtomicBoolean()))) {
      Cluster.awaitEnd(submit(feed, savepoint, pipeline));
    }
  }

  /**
   * Runs until so many records have been read, then stops with a savepoint and returns its path.
   */
  public Path stopAt(int records, Path savepoint, Path folder, Consumer<DataStream<T>> pipeline)
      throws Exception {
    AtomicBoolean paused = new AtomicBoolean();
    try (Shared<Feed<T>> feed = new Shared<>(new Feed<>(input, records, paused))) {
      return Cluster.stopWhen(paused::get, submit(feed, savepoint, pipeline), folder, false);
    }
  }

  private JobID submit(Shared<Feed<T>> feed, Path savepoint, Consumer<DataStream<T>> pipeline)
      throws Exception {
    Configuration settings = new Configuration(config);
    if (savepoint != null) {
      settings.setString("execution.state-recovery.path", savepoint.toUri().toString());
    }
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(settings);
    env.setParallelism(parallelism);
    StepSource<T> source = new StepSource<>((place, out) -> feed.get().take(place.position(), out));
    DataStream<T> stream =
        env.fromSource(source, WatermarkStrategy.noWatermarks(), "list", type)
            .setParallelism(1)
            .uid("list");
    pipeline.accept(watermarks == null ? stream : stream.assignTimestampsAndWatermarks(watermarks));
    lastId = Cluster.submit(env);
    return lastId;
  }

  /** Stops for good before the record {@code pauseAt}, and says so. */
  private record Feed<T>(List<T> records, int pauseAt, AtomicBoolean paused) {
    InputStatus take(int position, ReaderOutput<T> output) {
      if (position == pauseAt) {
        paused.set(true);
        return InputStatus.NOTHING_AVAILABLE;
      }
      if (position == records.size()) {
        return InputStatus.END_OF_INPUT;
      }
      output.collect(records.get(position));
      return InputStatus.MORE_AVAILABLE;
    }
  }

  private static final class AfterEachRecord<T> implements WatermarkGenerator<T> {
    private final long disorder;

    AfterEachRecord(long disorder) {
      this.disorder = disorder;
    }

    @Override
    public void onEvent(T record, long timestamp, WatermarkOutput output) {
      output.emitWatermark(new Watermark(timestamp - disorder - 1));
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput output) {}
  }
}
