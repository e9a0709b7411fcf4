package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.job.Race.Side;
import io.github.flinksampling.benchmarks.report.Target;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.operators.RuleSampler;
import io.github.flinksampling.operators.TailSampler;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Jobs that keep about 1% by rules, or by tail sampling. */
public final class RuleSections {
  private static final double RATE = 0.01;
  private static final Keys KEYS = Keys.inTurn(100_000);
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Duration WAIT = Duration.ofSeconds(10);
  private static final String[] NAMES =
      IntStream.range(0, 2_000).mapToObj(key -> "/u" + key).toArray(String[]::new);
  private static final Dimensions<Event> BY =
      Dimensions.of("status", (Event event) -> event.key % 1024 == 0 ? "500" : "200")
          .and("path", event -> NAMES[event.key % 2_000])
          .and("millis", event -> event.weight);

  private RuleSections() {}

  /** Nearly every record passes nine rules, and gets the last. */
  private static Rules ten(Rule last) {
    return Rules.of(
        Rule.named("errors").where("status", "500", "503").keepAllUpTo(1000, MINUTE),
        Rule.named("refused").where("status", "401", "403").atRate(0.1),
        Rule.named("throttled").where("status", "429").atRate(0.1),
        Rule.named("slow").whereRange("millis", 1000, Double.POSITIVE_INFINITY).keepAll(),
        Rule.named("health").where("path", "/u1", "/u2").atRate(0.0001),
        Rule.named("incident")
            .where("path", "/u3")
            .until(Instant.parse("2100-01-01T00:00:00Z"))
            .keepAll(),
        Rule.named("pay").where("path", "/u4").where("status", "200").atRate(0.5),
        Rule.named("search").where("path", "/u5").withinBudget(10, MINUTE),
        Rule.named("admin").wherePrefix("path", "/admin").keepAll(),
        last);
  }

  private static Rule share() {
    return Rule.named("rest").atRate(RATE);
  }

  /** The same set comes every second. */
  private static <T> DataStream<?> withUpdates(Dimensions<T> by, DataStream<T> records) {
    DataGeneratorSource<Rules> polls =
        new DataGeneratorSource<>(
            tick -> ten(share()),
            Long.MAX_VALUE,
            RateLimiterStrategy.perSecond(1),
            Types.POJO(Rules.class));
    DataStream<Rules> updates =
        records
            .getExecutionEnvironment()
            .fromSource(polls, WatermarkStrategy.noWatermarks(), "rules");
    return RuleSampler.of(by, ten(share())).applyBeforeShuffle(records, updates);
  }

  public static Race tenRules(boolean reuse) {
    // Event time moves a millisecond per record, so this budget is 1% too.
    Rules budget = ten(Rule.named("rest").withinBudget(600, MINUTE));
    Side coin = new Side("coin", Pipelines.reusing(reuse, Pipelines::coin));
    Race race = new Race("Ten rules, object reuse " + (reuse ? "on" : "off"), KEYS);
    Map<String, Pipeline> ours = new LinkedHashMap<>();
    ours.put("a share last", RuleSampler.of(BY, ten(share()))::applyBeforeShuffle);
    ours.put("a budget last", RuleSampler.of(BY, budget)::applyBeforeShuffle);
    ours.put("with updates", events -> withUpdates(BY, events));
    ours.forEach(
        (name, pipeline) ->
            race.comparing(
                new Side(name, Pipelines.reusing(reuse, pipeline)), coin, Target.atLeast(0.6)));
    return race;
  }

  public static Race thousandRules() {
    return new Race("Rules of equality on one dimension, object reuse on", KEYS)
        .comparing(equalities(1000), equalities(10), Target.atLeast(0.5));
  }

  private static Side equalities(int count) {
    Rule[] rules = new Rule[count];
    Arrays.setAll(rules, i -> Rule.named("r" + i).where("path", NAMES[i]).atRate(RATE));
    rules[count - 1] = share();
    Pipeline pipeline = RuleSampler.of(BY, Rules.of(rules))::applyBeforeShuffle;
    return new Side(count + " rules", Pipelines.reusing(true, pipeline));
  }

  public static Race afterJson() {
    Dimensions<Request> by =
        Dimensions.of("status", (Request request) -> request.status)
            .and("path", request -> request.endpoint)
            .and("millis", request -> request.millis);
    Pipeline coin =
        events -> parsed(events).filter(each -> ThreadLocalRandom.current().nextDouble() < RATE);
    return new Race("Ten rules after parsing JSON", KEYS)
        .comparing(
            new Side("with updates", events -> withUpdates(by, parsed(events))),
            new Side("coin", coin),
            Target.atLeast(0.6));
  }

  private static DataStream<Request> parsed(DataStream<Event> events) {
    return events.map(new DealingSections.Parse());
  }

  /** Traces of ten spans. The peer pays for a shuffle too, and updates one number of state. */
  public static Race tail() {
    TailSampler<Event> sampler =
        TailSampler.withinBudget(
            60, MINUTE, (Event span) -> span.id / 10, span -> span.id % 10_000 == 0, WAIT);
    Pipeline tail =
        spans -> sampler.applyTo(spans).transform("catch up", Types.VOID, new CatchUp());
    return new Race("Tail sampling", Keys.inTurn(1000))
        .comparing(
            new Side("tail", tail), new Side("keyed counter", Pipelines::counter), Target.NONE);
  }

  /** Undoes the lag of the watermark, by which the sink tells that a batch is through. */
  private static final class CatchUp extends AbstractStreamOperator<Void>
      implements OneInputStreamOperator<Sampled<Event>, Void> {
    private static final long serialVersionUID = 1L;

    @Override
    public void processElement(StreamRecord<Sampled<Event>> span) {}

    @Override
    public void processWatermark(Watermark mark) {
      output.emitWatermark(new Watermark(mark.getTimestamp() + WAIT.toMillis()));
    }
  }
}
