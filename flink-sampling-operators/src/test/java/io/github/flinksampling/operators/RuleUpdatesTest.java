package io.github.flinksampling.operators;

import static io.github.flinksampling.operators.RuleHarness.BY;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.testing.Cluster;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.ExactlyOnceSink;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.testing.Patience;
import io.github.flinksampling.testing.Shared;
import io.github.flinksampling.testing.StepSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Running jobs, whose records and updates the test lets through in turn. */
class RuleUpdatesTest {
  private static final int END = 15_000;
  private static final Rule REST = Rule.named("rest").atRate(0.1);

  @TempDir Path folder;
  private final Shared<Controls> controls = new Shared<>(new Controls());

  private static final class Controls {
    final List<Rules> updates = new CopyOnWriteArrayList<>();
    final AtomicInteger failAt = new AtomicInteger(-1);
    volatile int allowed;
    volatile int reached;
    volatile int checkpointed;
  }

  /** A kept record, and the subtask that kept it. */
  private record Line(int index, double probability, int subtask) {}

  @AfterEach
  void forgetTheControls() {
    controls.close();
  }

  @Test
  void anUpdateReachesEverySubtaskSurvivesAFailureAndARescaleAndEnds() throws Exception {
    Controls test = controls.get();
    Rule incident =
        Rule.named("incident").where("key", "key0").until(Instant.ofEpochMilli(12_000)).keepAll();
    JobID job = submit(3, null);
    pass(job, 3_000);
    try (Logged logged = new Logged()) {
      Rules bad = Rules.of(Rule.named("typo").where("kye", "key0").keepAll());
      test.updates.addAll(List.of(Rules.of(incident, REST), bad, bad));
      await(job, "updatesApplied", 3);
      await(job, "updatesRefused", 2);
      assertThat(logged.naming("Rule 'typo': There is no dimension 'kye'")).hasSize(1);
    }
    pass(job, 6_000);
    Patience.await("a checkpoint", () -> test.checkpointed == 6_000);
    test.failAt.set(7_000);
    test.allowed = 9_000;
    Path savepoint = Cluster.stopWhen(() -> test.reached == 9_000, job, folder, false);
    assertThat(test.failAt).hasValue(-1);
    assertThat(Metrics.sum(job, "updatesApplied")).as("no update was sent again").isEqualTo(3);
    test.allowed = END;
    Cluster.awaitEnd(submit(5, savepoint));

    List<Line> lines = lines();
    IntPredicate named = index -> index % 4 == 0 && index >= 3_000 && index < 12_000;
    assertThat(lines).allMatch(line -> line.probability == (named.test(line.index) ? 1 : 0.1));
    List<Line> certain = lines.stream().filter(line -> line.probability == 1).toList();
    assertThat(certain)
        .map(Line::index)
        .isEqualTo(IntStream.range(0, END).filter(named).boxed().toList());
    assertThat(certain)
        .filteredOn(line -> line.index < 6_000)
        .map(Line::subtask)
        .containsOnly(0, 1, 2);
    assertThat(certain)
        .filteredOn(line -> line.index >= 9_000)
        .map(Line::subtask)
        .containsOnly(0, 1, 2, 3, 4);
    assertThat(lines.size() - certain.size() - 0.1 * (END - certain.size())).isBetween(-5.0, 5.0);
  }

  @Test
  void eachRulesCountFollowsItsProbabilitiesThroughAHundredUpdates() throws Exception {
    int step = END / 100;
    double[][] shares = new double[100][];
    Random random = new Random(1);
    JobID job = submit(3, null);
    for (int update = 0; update < shares.length; update++) {
      shares[update] = random.doubles(4, 0.05, 0.6).toArray();
      List<Rule> rules = new ArrayList<>();
      for (int key = 0; key < 4; key++) {
        rules.add(Rule.named("key" + key).where("key", "key" + key).atRate(shares[update][key]));
      }
      Collections.shuffle(rules, random);
      controls.get().updates.add(Rules.of(rules.toArray(Rule[]::new)));
      await(job, "updatesApplied", 3 * (update + 1));
      pass(job, step * (update + 1));
    }
    Cluster.awaitEnd(job);

    List<Line> lines = lines();
    assertThat(lines)
        .allMatch(line -> line.probability == shares[line.index / step][line.index % 4]);
    for (int key = 0; key < 4; key++) {
      int rule = key;
      double expected =
          IntStream.range(0, END)
              .filter(i -> i % 4 == rule)
              .mapToDouble(i -> shares[i / step][rule])
              .sum();
      assertThat(lines.stream().filter(line -> line.index % 4 == rule).count() - expected)
          .as("IDS is within one record in each subtask")
          .isBetween(-3.0, 3.0);
    }
  }

  private void pass(JobID job, int records) throws Exception {
    controls.get().allowed = records;
    await(job, "recordsSeen", records);
  }

  private static void await(JobID job, String metric, int value) throws Exception {
    Patience.await(
        metric, () -> Metrics.names(job).contains(metric) && Metrics.sum(job, metric) == value);
  }

  private List<Line> lines() throws Exception {
    return Files.readAllLines(folder.resolve("sample")).stream()
        .map(line -> line.split(" "))
        .map(
            c -> new Line(Integer.parseInt(c[0]), Double.parseDouble(c[1]), Integer.parseInt(c[2])))
        .sorted(Comparator.comparing(Line::index))
        .toList();
  }

  private JobID submit(int parallelism, Path savepoint) throws Exception {
    Configuration config = new Configuration();
    config.setString("pipeline.generic-types", "false");
    config.setString("pipeline.auto-generate-uids", "false");
    config.setString("execution.buffer-timeout.interval", "1 ms");
    config.setString("execution.checkpointing.unaligned.enabled", "true");
    config.setString("restart-strategy.type", "fixed-delay");
    config.setString("restart-strategy.fixed-delay.delay", "0 ms");
    if (savepoint != null) {
      config.setString("execution.state-recovery.path", savepoint.toUri().toString());
    }
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config);
    env.setParallelism(parallelism).enableCheckpointing(100);
    DataStream<Event> events =
        env.fromSource(
                events(controls),
                WatermarkStrategy.noWatermarks(),
                "events",
                TypeInformation.of(Event.class))
            .setParallelism(1)
            .uid("events")
            .keyBy(Event::index)
            .map(event -> event)
            .uid("spread");
    DataStream<Rules> updates =
        env.fromSource(
                updates(controls),
                WatermarkStrategy.noWatermarks(),
                "updates",
                TypeInformation.of(Rules.class))
            .setParallelism(1)
            .uid("updates");
    RuleSampler.of(BY, Rules.of(REST))
        .withSeed(1)
        .applyBeforeShuffle(events, updates)
        .uid("rules")
        .map(new ToLine())
        .uid("lines")
        .transform("sink", Types.VOID, new ExactlyOnceSink(folder.resolve("sample")))
        .setParallelism(1)
        .uid("sink");
    return Cluster.submit(env);
  }

  private static StepSource<Event> events(Shared<Controls> controls) {
    return new StepSource<>(
        (place, out) -> {
          Controls test = controls.get();
          int index = place.position();
          test.reached = index;
          test.checkpointed = place.checkpointed();
          if (test.failAt.compareAndSet(index, -1)) {
            throw new IllegalStateException("An injected failure");
          }
          if (index == test.allowed) {
            return index == END ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
          }
          out.collect(new Event("key" + index % 4, index, index, 0), index);
          return InputStatus.MORE_AVAILABLE;
        });
  }

  private static StepSource<Rules> updates(Shared<Controls> controls) {
    return new StepSource<>(
        (place, out) -> {
          Controls test = controls.get();
          if (place.position() == test.updates.size()) {
            return test.allowed == END ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
          }
          out.collect(test.updates.get(place.position()));
          return InputStatus.MORE_AVAILABLE;
        });
  }

  private static final class ToLine extends RichMapFunction<Sampled<Event>, String> {
    private static final long serialVersionUID = 1L;

    @Override
    public String map(Sampled<Event> kept) {
      int subtask = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
      return kept.value().index() + " " + kept.probability() + " " + subtask;
    }
  }
}
