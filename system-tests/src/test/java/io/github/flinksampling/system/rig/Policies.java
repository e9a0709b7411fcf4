package io.github.flinksampling.system.rig;

import static io.github.flinksampling.system.rig.Catalogue.PERIOD;
import static io.github.flinksampling.system.rig.Subject.Repeatable.AT_ONE_PARALLELISM;
import static io.github.flinksampling.system.rig.Wirings.spreadByKey;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.operators.RuleSampler;
import io.github.flinksampling.operators.TailSampler;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.datastream.DataStream;

/** The {@link Catalogue}'s rules and tail samplers. Add entries, but do not change them. */
public final class Policies {
  /** The one subject with a second input. */
  public static final String UPDATED = "rules-updated";

  private static final Dimensions<Reading> BY =
      Dimensions.of("key", (Reading reading) -> reading.key)
          .and("text", reading -> "t" + reading.id % 25)
          .and("id", reading -> reading.id);
  private static final List<Rule> RULES =
      List.of(
          Rule.named("cap").where("key", "0", "1").keepAllUpTo(16, PERIOD),
          Rule.named("ends").wherePrefix("text", "t1").until(Instant.ofEpochSecond(8)).atRate(0.4),
          Rule.named("budget").whereRange("key", 2, 5).withinBudget(20, PERIOD),
          Rule.named("rest").atRate(0.15));

  private Policies() {}

  static List<Subject> all() {
    RuleSampler<Reading> rules = RuleSampler.of(BY, Rules.of(RULES.toArray(Rule[]::new)));
    // A key is a trace that is forgotten again and again, which keeps its results in one order.
    TailSampler<Reading> tail =
        TailSampler.withinBudget(
                16,
                PERIOD,
                (Reading r) -> r.key,
                reading -> reading.east < 0.03,
                Duration.ofMillis(200))
            .withExpiry(Duration.ofMillis(100));
    return List.of(
        new Subject(
            "rules", AT_ONE_PARALLELISM, spreadByKey(rules.withSeed(80)::applyBeforeShuffle)),
        new Subject(
            "rules-dealing",
            AT_ONE_PARALLELISM,
            spreadByKey(rules.withDealing(Catalogue.VARIABLES).withSeed(81)::applyBeforeShuffle)),
        new Subject(
            UPDATED,
            AT_ONE_PARALLELISM,
            (readings, uid) ->
                spreadByKey(in -> rules.withSeed(82).applyBeforeShuffle(in, updates(readings, uid)))
                    .addTo(readings, uid)),
        new Subject(
            "tail",
            AT_ONE_PARALLELISM,
            (readings, uid) -> tail.withSeed(83).applyTo(readings).uid(uid)),
        new Subject(
            "tail-resampled",
            AT_ONE_PARALLELISM,
            (readings, uid) ->
                tail.withCost(span -> 1)
                    .withSeed(84)
                    .resample(Catalogue.groups(readings, uid))
                    .uid(uid)));
  }

  /**
   * Updates race with records. So each adds only a rule for records past the standard input, and
   * the output is the same whenever it comes, provided that the other rules go on.
   */
  private static DataStream<Rules> updates(DataStream<Reading> readings, String uid) {
    int end = Input.STANDARD.count();
    return readings
        .filter(reading -> reading.id % 50 == 0 && reading.id < Input.STANDARD.middle())
        .setParallelism(1)
        .uid(uid + " triggers")
        .map(
            reading -> {
              Rule added =
                  Rule.named("from " + reading.id).whereRange("id", end, 2.0 * end).keepAll();
              return Rules.of(Stream.concat(Stream.of(added), RULES.stream()).toArray(Rule[]::new));
            })
        .setParallelism(1)
        .uid(uid + " sets");
  }
}
