package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.system.rig.ProcessCluster;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Results;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Patience;
import io.github.flinksampling.window.SlidingWindowSampler;
import io.github.flinksampling.window.WindowSample;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A user's state holds results, and Flink is left to infer its type in {@code open()}. */
class InferredStateTest {
  /** Kryo cannot copy its sample. */
  public static class Last {
    public Sample<Reading> sample;
  }

  /** Kryo can copy this one. */
  public static class First {
    public Sampled<Reading> record;
  }

  /** Where a function's descriptors get their types. */
  enum Typed {
    IN_OPEN,
    BY_HAND
  }

  private static final TypeInformation<Reading> READINGS = Reading.type();

  @TempDir Path scratch;

  @Test
  void inOneProcessItWorksAndWarnsOfTheCluster() throws Exception {
    for (Typed typed : Typed.values()) {
      try (Logged logged = new Logged()) {
        Cluster.awaitEnd(Cluster.submit(job(new Configuration(), new KeepsLast(typed), 100)));
        assertThat(logged.naming("a cluster would fall back to Kryo").isEmpty())
            .isEqualTo(typed != Typed.IN_OPEN);
      }
    }
  }

  @Tag("slow")
  @Test
  void onAClusterTheFailureNamesACureThatApplies() throws Exception {
    try (ProcessCluster cluster = new ProcessCluster(scratch)) {
      cluster.startJobManager();
      cluster.startTaskManager();

      assertThatThrownBy(() -> job(cluster.client(), new KeepsLast(Typed.IN_OPEN), 100).execute())
          .hasStackTraceContaining("Types.POJO(MyState.class, Map.of(\"field\", SamplingTypes.");
      job(cluster.client(), new KeepsLast(Typed.BY_HAND), 100).execute();

      Path written = scratch.resolve("written");
      JobClient kryo =
          job(cluster.client(), new KeepsFirst(Typed.IN_OPEN, written), Long.MAX_VALUE / 2)
              .executeAsync();
      Patience.await("the state", () -> Files.exists(written));
      String savepoint =
          Patience.await(
              kryo.stopWithSavepoint(
                  false, scratch.toUri().toString(), SavepointFormatType.CANONICAL));
      for (Typed typed : List.of(Typed.IN_OPEN, Typed.BY_HAND)) {
        Configuration restoring = cluster.client();
        restoring.setString("execution.state-recovery.path", savepoint);
        Path read = scratch.resolve("read " + typed);
        JobClient restored =
            job(restoring, new KeepsFirst(typed, read), Long.MAX_VALUE / 2).executeAsync();
        Patience.await("the state", () -> Files.exists(read) && Files.size(read) > 0);
        Patience.await(restored.cancel());
        assertThat(read).hasSameTextualContentAs(written);
      }
    }
  }

  private static StreamExecutionEnvironment job(
      Configuration config, RichMapFunction<Sample<Reading>, Long> function, long records) {
    config.setString("state.backend.type", "rocksdb");
    config.setString("restart-strategy.type", "none");
    config.setString("execution.attached", "true");
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config).setParallelism(1);
    var samples =
        SlidingWindowSampler.<Reading>chao(2)
            .overCount(10, 10)
            .applyTo(
                env.fromSequence(1, records)
                    .map(n -> Reading.of(n, 1))
                    .keyBy(reading -> reading.key))
            .map(WindowSample::sample, SamplingTypes.sample(READINGS));
    samples.keyBy(sample -> 0).map(function).uid("user").sinkTo(new DiscardingSink<>());
    return env;
  }

  private static final class KeepsLast extends RichMapFunction<Sample<Reading>, Long> {
    private static final long serialVersionUID = 1L;
    private final Typed typed;
    private transient ValueState<Last> last;

    KeepsLast(Typed typed) {
      this.typed = typed;
    }

    @Override
    public void open(OpenContext context) {
      last =
          getRuntimeContext()
              .getState(
                  switch (typed) {
                    case IN_OPEN -> new ValueStateDescriptor<>("last", Last.class);
                    case BY_HAND ->
                        new ValueStateDescriptor<>(
                            "last",
                            Types.POJO(
                                Last.class, Map.of("sample", SamplingTypes.sample(READINGS))));
                  });
    }

    @Override
    public Long map(Sample<Reading> sample) throws IOException {
      Last state = new Last();
      state.sample = sample;
      last.update(state);
      assertThat(last.value().sample.get(1).value().id).isEqualTo(sample.get(1).value().id);
      assertThat(last.value().sample.count()).isEqualTo(10);
      return sample.count();
    }
  }

  /** Writes the first record that was ever sampled to a file. */
  private static final class KeepsFirst extends RichMapFunction<Sample<Reading>, Long> {
    private static final long serialVersionUID = 1L;
    private final Typed typed;
    private final File report;
    private transient ValueState<First> first;

    KeepsFirst(Typed typed, Path report) {
      this.typed = typed;
      this.report = report.toFile();
    }

    @Override
    public void open(OpenContext context) {
      TypeInformation<First> type =
          typed == Typed.IN_OPEN
              ? TypeInformation.of(First.class)
              : Types.POJO(First.class, Map.of("record", SamplingTypes.sampled(READINGS)));
      first = getRuntimeContext().getState(new ValueStateDescriptor<>("first", type));
    }

    @Override
    public Long map(Sample<Reading> sample) throws Exception {
      if (first.value() == null) {
        First state = new First();
        state.record = sample.get(0);
        first.update(state);
      }
      if (!report.exists()) {
        Files.writeString(report.toPath(), Results.lineOf(first.value().record));
      }
      return sample.count();
    }
  }
}
