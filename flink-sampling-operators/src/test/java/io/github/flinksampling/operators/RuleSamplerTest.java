package io.github.flinksampling.operators;

import static io.github.flinksampling.operators.RuleHarness.BY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RuleSamplerTest {
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final List<Event> EVENTS = Event.random(12_000, 4, 1);
  private static final Rule FIRST = Rule.named("first").where("key", "key0").keepAll();
  private static final Rule TENTH = Rule.named("rest").atRate(0.1);
  private static final Rule HALF = Rule.named("rest").atRate(0.5);
  private static final BalancingVariables<Event> SIZE = BalancingVariables.of("size", Event::size);

  private static RuleSampler<Event> sampler(Rule... rules) {
    return RuleSampler.of(BY, Rules.of(rules)).withSeed(1);
  }

  private static List<Sampled<Event>> ofKey(String key, List<Sampled<Event>> sample) {
    return sample.stream().filter(kept -> kept.value().key().equals(key)).toList();
  }

  private static long countOf(String key) {
    return EVENTS.stream().filter(event -> event.key().equals(key)).count();
  }

  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void theFirstRuleThatMatchesDecidesAndIsCounted(String mode) throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).eventTime(Event::time, 0).mode(mode);
    RuleSampler<Event> sampler =
        sampler(
            FIRST,
            Rule.named("share").where("key", "key0", "key1").atRate(0.1),
            Rule.named("budget").where("key", "key2").withinBudget(50, SECOND.multipliedBy(10)),
            Rule.named("idle").where("key", "none").keepAll());
    try (Logged logged = new Logged()) {
      List<Sampled<Event>> sample = job.run(sampler::applyBeforeShuffle);

      assertThat(ofKey("key0", sample)).hasSize((int) countOf("key0"));
      assertThat(ofKey("key1", sample)).extracting(Sampled::probability).containsOnly(0.1);
      assertThat(ofKey("key1", sample).size() - 0.1 * countOf("key1")).isBetween(-1.0, 1.0);
      assertThat(ofKey("key2", sample)).hasSizeBetween(570, 690);
      assertThat(ofKey("key3", sample)).hasSize((int) countOf("key3"));
      assertThat(logged.naming("recordsUnmatched")).hasSize(1);
      JobID id = job.lastId();
      assertThat(Metrics.sum(id, "recordsUnmatched")).isEqualTo(countOf("key3"));
      assertThat(Metrics.sum(id, "rule.share.recordsSeen")).isEqualTo(countOf("key1"));
      assertThat(Metrics.sum(id, "rule.share.recordsSelected"))
          .isEqualTo(ofKey("key1", sample).size());
      assertThat(Metrics.sum(id, "rule.idle.recordsSeen")).isZero();
      assertThat(Metrics.sum(id, "recordsSelected")).isEqualTo(sample.size());
    }
  }

  @Test
  void aRuleThatCanNeverMatchAndACapTooSmallToSplitAreWarnedOf() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).parallelism(2);
    Rule errors = Rule.named("errors").where("key", "key1").keepAllUpTo(8, SECOND);
    try (Logged logged = new Logged()) {
      job.run(in -> sampler(errors, FIRST, TENTH).applyBeforeShuffle(in).setParallelism(2));
      assertThat(logged.naming("Rule '")).isEmpty();

      job.run(
          in ->
              sampler(Rule.named("few").keepAllUpTo(7, SECOND), FIRST)
                  .applyBeforeShuffle(in)
                  .setParallelism(2));
      assertThat(logged.naming("Rule 'first' can never match, since 'few'")).isNotEmpty();
      assertThat(logged.naming("Rule 'few': Its cap is below")).isNotEmpty();
    }
  }

  @Test
  void metricsOfRulesAreBoundedAndTheirNamesPlain() throws Exception {
    List<Event> events = Event.random(12_000, 500, 1);
    Rule[] rules = new Rule[500];
    Arrays.setAll(
        rules, i -> Rule.named("a.b,\"<" + (char) (0x400 + i)).where("key", "key" + i).keepAll());
    Job<Event> job = Job.over(events, Event.class);
    job.run(sampler(rules)::applyBeforeShuffle);

    List<String> seen =
        Metrics.names(job.lastId()).stream().filter(name -> name.endsWith(".recordsSeen")).toList();
    assertThat(seen).hasSize(201).allMatch(name -> name.matches("rule\\.\\w+\\.recordsSeen"));
    assertThat(seen.stream().mapToDouble(name -> Metrics.sum(job.lastId(), name)).sum())
        .isEqualTo(events.size());
  }

  @Test
  void aSeedIsWarnedOfOnlyAfterAnotherJob() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class);
    RuleSampler<Event> unseeded = RuleSampler.of(BY, Rules.of(HALF));
    Function<DataStream<Event>, DataStream<Sampled<Event>>> stored =
        in -> in.map(event -> Sampled.of(event, 0.5)).returns(SamplingTypes.sampled(in.getType()));
    try (Logged logged = new Logged()) {
      job.run(in -> sampler(HALF).resampleBeforeShuffle(sampler(HALF).applyBeforeShuffle(in)));
      job.run(in -> unseeded.resampleBeforeShuffle(stored.apply(in)));
      assertThat(logged.naming("its own seed")).isEmpty();

      job.run(in -> sampler(HALF).resampleBeforeShuffle(stored.apply(in)));
      assertThat(logged.naming("Give each job its own seed")).as("one in each subtask").hasSize(2);
    }
  }

  @Test
  void inOneSubtaskACapIsNotSplit() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).eventTime(Event::time, 0).parallelism(3);
    Rules rules = Rules.of(Rule.named("capped").keepAllUpTo(12_000, Duration.ofDays(1)));
    RuleSampler<Event> sampler = RuleSampler.of(BY, rules);
    RuleSampler<Event> all = sampler(Rule.named("all").keepAll());
    Function<DataStream<Event>, DataStream<Event>> skewed =
        in -> in.global().map(event -> event).returns(Event.class).setParallelism(3);
    Function<DataStream<Event>, DataStream<Rules>> updates =
        in -> in.getExecutionEnvironment().fromData(rules);

    assertThat(job.run(in -> sampler.applyBeforeShuffle(skewed.apply(in)))).hasSizeLessThan(8_001);
    assertThat(job.run(in -> sampler.applyToAll(skewed.apply(in)))).hasSize(12_000);
    assertThat(job.run(in -> sampler.applyToAll(skewed.apply(in), updates.apply(in))))
        .hasSize(12_000);
    assertThat(job.run(in -> sampler.resampleAll(all.applyBeforeShuffle(skewed.apply(in)))))
        .hasSize(12_000);
    assertThat(
            job.run(
                in ->
                    sampler.resampleAll(
                        all.applyBeforeShuffle(skewed.apply(in)), updates.apply(in))))
        .hasSize(12_000);
  }

  @Test
  void itIsChainedAndWithUpdatesStillNotShuffled() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    env.setParallelism(5).getConfig().disableAutoGeneratedUIDs();
    DataStream<Event> events =
        env.fromSequence(0, 1)
            .uid("source")
            .setParallelism(3)
            .map(n -> EVENTS.get(0))
            .uid("map")
            .setParallelism(3);
    sampler(TENTH).applyBeforeShuffle(events).uid("fixed");
    assertThat(env.getStreamGraph(false).getJobGraph().getNumberOfVertices()).isOne();

    DataStream<Rules> updates = env.fromData(Rules.of(HALF)).uid("updates");
    int id = sampler(TENTH).applyBeforeShuffle(events, updates).uid("updated").getId();
    var graph = env.getStreamGraph();
    assertThat(graph.getJobGraph().getNumberOfVertices()).isEqualTo(4);
    assertThat(graph.getStreamNode(id).getParallelism()).isEqualTo(3);
    assertThat(graph.getStreamNode(id).getInEdges())
        .map(edge -> edge.getPartitioner().toString())
        .containsExactly("FORWARD", "BROADCAST");
  }

  @Test
  void rulesOnAnUnknownDimensionAreRefusedAtOnce() {
    assertThatThrownBy(() -> sampler(Rule.named("a").where("colour", "red").keepAll()))
        .hasMessageContaining("no dimension 'colour'");
  }

  @Test
  void aRuleThatStaysGoesOnThroughUpdatesAndRestores() throws Exception {
    Rule budget = Rule.named("budget").where("key", "key1").withinBudget(3, SECOND);
    Rule cap = Rule.named("cap").where("key", "key2").keepAllUpTo(4, SECOND);
    RuleSampler<Event> sampler = sampler(budget, cap, TENTH);
    List<Sampled<Event>> sample = new ArrayList<>();
    OperatorSubtaskState state = null;
    for (int from = 0; from < EVENTS.size(); from += 750) {
      try (RuleHarness subtask = new RuleHarness(sampler, state)) {
        sample.addAll(subtask.offer(EVENTS.subList(from, from + 330)));
        subtask.update(Rule.named("new" + from).where("key", "none").keepAll(), cap, budget, TENTH);
        sample.addAll(subtask.offer(EVENTS.subList(from + 330, from + 750)));
        state = subtask.flink.snapshot(1, 1);
      }
    }
    try (RuleHarness unbroken = new RuleHarness(sampler)) {
      assertThat(sample).isEqualTo(unbroken.offer(EVENTS)).hasSizeGreaterThan(1000);
    }
  }

  @Test
  void afterARestoreTheUpdateWinsUnlessTheCodeHasChanged() throws Exception {
    OperatorSubtaskState state;
    try (RuleHarness before = new RuleHarness(sampler(TENTH))) {
      before.update(Rule.named("none").whereRange("size", 5, 6).keepAll(), HALF);
      state = before.flink.snapshot(1, 1);
    }
    try (Logged logged = new Logged()) {
      assertThat(ratesAfter(state, sampler(TENTH))).containsOnly(0.5);
      assertThat(logged.naming("replace the update")).isEmpty();
      assertThat(ratesAfter(state, sampler(Rule.named("rest").atRate(0.2)))).containsOnly(0.2);
      assertThat(logged.naming("They have changed")).hasSize(1);
      assertThat(ratesAfter(state, RuleSampler.of(Dimensions.none(), Rules.of(TENTH))))
          .containsOnly(0.1);
      assertThat(logged.naming("no dimension 'size'")).hasSize(1);
    }
    assertThatThrownBy(() -> ratesAfter(state, sampler(TENTH).withDealing(SIZE)))
        .hasMessageContaining("'rules with ids' into 'rules with dealing'");
  }

  private static List<Double> ratesAfter(OperatorSubtaskState state, RuleSampler<Event> sampler)
      throws Exception {
    try (RuleHarness after = new RuleHarness(sampler, state)) {
      return after.offer(EVENTS).stream().map(Sampled::probability).toList();
    }
  }

  @Test
  void updatesHaveNoSayInEventTimeOrIdleness() throws Exception {
    try (RuleHarness subtask = new RuleHarness(sampler(TENTH))) {
      subtask.flink.processWatermark1(new Watermark(5));
      subtask.flink.processWatermarkStatus1(WatermarkStatus.IDLE);
      subtask.flink.processWatermark2(Watermark.MAX_WATERMARK);
      subtask.flink.processWatermarkStatus1(WatermarkStatus.ACTIVE);
      subtask.flink.processWatermark1(new Watermark(9));

      assertThat(subtask.flink.getOutput())
          .containsExactly(
              new Watermark(5), WatermarkStatus.IDLE, WatermarkStatus.ACTIVE, new Watermark(9));
    }
  }

  @Test
  void inProcessingTimeARuleEndsByTheClock() throws Exception {
    Rule incident = Rule.named("incident").until(Instant.ofEpochMilli(50)).keepAll();
    try (RuleHarness subtask = new RuleHarness(sampler(incident, TENTH).inProcessingTime())) {
      subtask.flink.setProcessingTime(49);
      assertThat(subtask.offer(EVENTS)).hasSameSizeAs(EVENTS);
      subtask.flink.setProcessingTime(50);
      assertThat(subtask.offer(EVENTS)).hasSize(EVENTS.size() / 10);
    }
  }

  @Test
  void aLaterStageMultipliesAndKeepsTheUnit() throws Exception {
    List<Sampled<Event>> sample =
        Job.over(EVENTS, Event.class)
            .run(
                events ->
                    sampler(FIRST, TENTH)
                        .resampleBeforeShuffle(
                            ConsistentSampler.keepWhole(Event::index, 0.5).applyTo(events)));

    assertThat(ofKey("key0", sample)).extracting(Sampled::probability).containsOnly(0.5);
    assertThat(ofKey("key1", sample)).extracting(Sampled::probability).containsOnly(0.05);
    assertThat(sample).allMatch(kept -> kept.unit().endsWith("@0.5"));
  }

  @Test
  void dealingMakesEachGroupOfOneRuleTight() throws Exception {
    double[] squares = new double[2];
    for (int seed = 0; seed < 20; seed++) {
      RuleSampler<Event> ids = sampler(FIRST, Rule.named("rest").atRate(0.02)).withSeed(seed);
      for (int dealt = 0; dealt < 2; dealt++) {
        try (RuleHarness subtask = new RuleHarness(dealt == 1 ? ids.withDealing(SIZE) : ids)) {
          List<Sampled<Event>> sample = subtask.offer(EVENTS);
          assertThat(ofKey("key0", sample)).hasSize((int) countOf("key0"));
          assertThat(ofKey("key1", sample)).extracting(Sampled::probability).containsOnly(0.02);
          squares[dealt] += Math.pow(ofKey("key1", sample).size() - 0.02 * countOf("key1"), 2);
        }
      }
    }
    // The variances are about 40 and 2, so this fails by chance less than once in 1,000 seeds.
    assertThat(squares[1]).isLessThan(squares[0] / 4);
  }

  @Test
  void aBadMeasureIsSetAsideAndSpendsNothing() throws Exception {
    OutputTag<Event> invalid = new OutputTag<>("invalid", TypeInformation.of(Event.class));
    RuleSampler<Event> sampler =
        sampler(Rule.named("cap").keepAllUpTo(1, SECOND))
            .withDealing(SIZE)
            .withInvalidRecordsTo(invalid);
    try (RuleHarness subtask = new RuleHarness(sampler)) {
      assertThat(subtask.offer(Collections.nCopies(100, new Event("a", 0, 0, Double.NaN))))
          .isEmpty();
      assertThat(subtask.flink.getSideOutput(invalid)).hasSize(100);
      assertThat(subtask.offer(new Event("a", 1, 0, 1)).probability()).isOne();
    }
  }
}
