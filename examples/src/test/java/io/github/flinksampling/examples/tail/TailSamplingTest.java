package io.github.flinksampling.examples.tail;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.estimate.Answers;
import io.github.flinksampling.examples.jobs.Printed;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.ExactlyOnceSink;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Shared;
import io.github.flinksampling.testing.StepSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TailSamplingTest {
  private static final int TRACES = 3000;
  private static final int PER_MINUTE = 200;
  private static final List<Span> SPANS = new ArrayList<>();

  /** 1,000 traces a minute. One in five has a late span, some of them just after the decision. */
  static {
    Random random = new Random(1);
    for (int trace = 0; trace < TRACES; trace++) {
      long start = 60L * trace;
      boolean error = random.nextInt(30) == 0;
      for (int span = random.nextInt(4); span >= 0; span--) {
        long end = start + random.nextInt(3000);
        SPANS.add(new Span("t" + trace, "s" + span, start, end, error && span == 0));
      }
      if (trace % 5 == 0) {
        long end = start + (trace % 2 == 0 ? 12_000 + random.nextInt(2000) : 50_000);
        SPANS.add(new Span("t" + trace, "late", start, end, false));
      }
    }
    SPANS.sort(Comparator.comparingLong(Span::end));
  }

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void aFailedRunGivesTheUnbrokenRunsTracesEachWhole(String backend) throws Exception {
    List<String> unbroken = run(backend, 1, List.of());
    assertThat(run(backend, 3, List.of(1500, 4000, 7000))).isEqualTo(unbroken);

    Map<String, List<String[]>> kept =
        unbroken.stream().map(line -> line.split(" ")).collect(Collectors.groupingBy(c -> c[0]));
    SPANS.stream()
        .collect(Collectors.groupingBy(Span::traceId))
        .forEach(
            (id, spans) -> {
              boolean error = spans.stream().anyMatch(Span::error);
              if (error || kept.containsKey(id)) {
                assertThat(kept.get(id))
                    .extracting(cells -> cells[1])
                    .containsExactlyInAnyOrderElementsOf(spans.stream().map(Span::spanId).toList());
                String unit =
                    error ? kept.get(id).get(0)[2].substring(0, 17) + 1 : kept.get(id).get(0)[2];
                assertThat(kept.get(id)).extracting(cells -> cells[2]).containsOnly(unit);
              }
            });
    assertThat(kept.size()).isBetween(2 * PER_MINUTE, 6 * PER_MINUTE);
    assertThat(unbroken).filteredOn(line -> line.contains(" late ")).hasSizeGreaterThan(50);
  }

  /** Each failure comes 300 spans after a checkpoint, while traces are half gathered. */
  private List<String> run(String backend, int parallelism, List<Integer> failures)
      throws Exception {
    Configuration config = new Configuration();
    config.setString("state.backend.type", backend);
    config.setString("pipeline.generic-types", "false");
    config.setString("restart-strategy.type", "fixed-delay");
    config.setString("restart-strategy.fixed-delay.attempts", "" + failures.size());
    config.setString("restart-strategy.fixed-delay.delay", "10 ms");
    config.setString("execution.checkpointing.dir", folder.toUri().toString());
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    env.setParallelism(parallelism).enableCheckpointing(200);
    Path file = Files.createTempFile(folder, "spans", ".txt");
    try (Shared<Set<Integer>> pending = new Shared<>(ConcurrentHashMap.newKeySet())) {
      pending.get().addAll(failures);
      StepSource<Span> source =
          new StepSource<>(
              (place, out) -> {
                int at = place.position();
                if (pending.get().contains(at + 300) && place.checkpointed() < at) {
                  return InputStatus.NOTHING_AVAILABLE;
                }
                if (pending.get().remove(at)) {
                  throw new IllegalStateException("An injected failure");
                }
                if (at == SPANS.size()) {
                  return InputStatus.END_OF_INPUT;
                }
                out.collect(SPANS.get(at), SPANS.get(at).end());
                out.emitWatermark(new Watermark(SPANS.get(at).end() - 1));
                return InputStatus.MORE_AVAILABLE;
              });
      DataStream<Span> spans =
          env.fromSource(
                  source, WatermarkStrategy.noWatermarks(), "spans", TypeInformation.of(Span.class))
              .setParallelism(1);
      TailSampling.of(spans, PER_MINUTE, 7)
          .spans()
          .map(span -> span.value().traceId() + " " + span.value().spanId() + " " + span.unit())
          .transform("sink", Types.VOID, new ExactlyOnceSink(file))
          .setParallelism(1);
      Cluster.awaitEnd(Cluster.submit(env));
      assertThat(pending.get()).isEmpty();
    }
    return Files.readAllLines(file).stream().sorted().toList();
  }

  @Test
  void theEstimatesAddUpToTheTraces() throws Exception {
    List<Answers<String>> minutes =
        Job.over(SPANS, Span.class)
            .eventTime(Span::end, 0)
            .run(spans -> TailSampling.of(spans, PER_MINUTE, 7).estimates());
    assertThat(minutes.stream().mapToDouble(minute -> minute.get("traces").value()).sum())
        .isCloseTo(TRACES, withinPercentage(5));
    assertThat(minutes).allMatch(minute -> minute.get("p99 millis").value() > 2500);
    assertThat(minutes)
        .allMatch(
            minute -> minute.get("error share").upper() - minute.get("error share").lower() < 0.1);
  }

  @Test
  void spansPastTheLimitAreSetAside() throws Exception {
    List<Span> huge =
        IntStream.range(0, TailSampling.MAX_SPANS + 2)
            .mapToObj(k -> new Span("t", "s" + k, 0, 1, true))
            .toList();
    Job<Span> job = Job.over(huge, Span.class).eventTime(Span::end, 0);
    assertThat(job.run(spans -> TailSampling.of(spans, 4, 7).excess()))
        .isEqualTo(huge.subList(TailSampling.MAX_SPANS, huge.size()));
    assertThat(job.run(spans -> TailSampling.of(spans, 4, 7).spans()))
        .hasSize(TailSampling.MAX_SPANS);
  }

  @Test
  void spansFarBehindTheWatermarkAreNotLost() throws Exception {
    List<Span> spans =
        List.of(
            new Span("a", "1", 0, 0, false),
            new Span("b", "1", 0, 100_000, false),
            new Span("a", "2", 0, 5, false),
            new Span("c", "1", 0, 5, false),
            new Span("d", "1", 0, 200_000, false));
    assertThat(
            Job.over(spans, Span.class)
                .eventTime(Span::end, 0)
                .run(stream -> TailSampling.of(stream, 1_000_000, 7).spans()))
        .extracting(Sampled::value)
        .containsExactlyInAnyOrderElementsOf(spans);
  }

  @Test
  void theExamplePrintsFiveMinutes() throws Throwable {
    assertThat(Printed.by(() -> TailSampling.main(new String[0])))
        .hasSize(5)
        .allMatch(line -> line.matches(".*traces=[56]\\d{3}\\..*p99 millis=.*"));
  }
}
