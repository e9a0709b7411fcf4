package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.testing.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BudgetSamplerTest {
  private static final Duration PERIOD = Duration.ofMinutes(1);
  private static final long MILLIS = PERIOD.toMillis();
  private static final int TARGET = 200;

  @TempDir Path folder;

  /** So many evenly spaced records in each period. */
  private static List<Event> traffic(String key, int... perPeriod) {
    List<Event> events = new ArrayList<>();
    for (int period = 0; period < perPeriod.length; period++) {
      for (int i = 0; i < perPeriod[period]; i++) {
        long time = period * MILLIS + i * MILLIS / perPeriod[period];
        events.add(new Event(key, events.size(), time, 1 + i % 7));
      }
    }
    return events;
  }

  /** The keys "key0" and so on, each with its number of records in every period. */
  private static List<Event> steady(int periods, int... perKey) {
    List<Event> events = new ArrayList<>();
    for (int key = 0; key < perKey.length; key++) {
      int[] perPeriod = new int[periods];
      Arrays.fill(perPeriod, perKey[key]);
      events.addAll(traffic("key" + key, perPeriod));
    }
    events.sort(Comparator.comparingLong(Event::time));
    return events;
  }

  private static int[] perPeriod(List<Sampled<Event>> sample, int periods) {
    int[] counts = new int[periods];
    sample.forEach(s -> counts[(int) (s.value().time() / MILLIS)]++);
    return counts;
  }

  private static void assertOnTarget(int target, int[] counts, int from) {
    assertThat(IntStream.of(counts).boxed().toList())
        .allSatisfy(count -> assertThat(count).isLessThanOrEqualTo(2 * target))
        .elements(IntStream.range(from, counts.length).toArray())
        .allSatisfy(count -> assertThat(count).isCloseTo(target, withinPercentage(10)));
  }

  private static Job<Event> job(List<Event> events) {
    return Job.over(events, Event.class).eventTime(Event::time, 0);
  }

  /** Keeps the order of the input, which a parallel operator in between would leave to chance. */
  private static DataStream<Sampled<Event>> apply(
      String scope, BudgetSampler<?, ? super Event> sampler, DataStream<Event> events) {
    var sampled =
        switch (scope) {
          case "key" -> sampler.applyTo(events.keyBy(Event::key));
          case "all" -> sampler.applyToAll(events);
          case "shared" -> sampler.sharedBetween(Event::key).applyToAll(events);
          default -> sampler.applyBeforeShuffle(BeforeShuffleTest.dealt(events));
        };
    return sampled.uid("sampler");
  }

  private static BudgetSampler<Object, Object> budget(int target) {
    return new BudgetSampler<>(target, PERIOD).withSeed(7);
  }

  @ParameterizedTest
  @CsvSource({
    "key,STREAMING",
    "key,BATCH",
    "all,STREAMING",
    "subtasks,STREAMING",
    "subtasks,BATCH"
  })
  void holdsThroughABurstAndASilence(String scope, String mode) throws Exception {
    List<Event> events = traffic("", 1000, 1000, 1000, 100_000, 1000, 0, 0, 1000, 1000, 1000);
    List<Sampled<Event>> sample =
        job(events).mode(mode).parallelism(3).run(s -> apply(scope, budget(TARGET), s));
    int[] counts = perPeriod(sample, 10);
    double estimate = sample.stream().mapToDouble(Sampled::weight).sum();
    System.out.printf(
        "MEASURED %s, %s: %s, count off by %.4f%n",
        scope, mode, Arrays.toString(counts), estimate / events.size() - 1);
    assertOnTarget(TARGET, Arrays.copyOf(counts, 3), 2);
    assertOnTarget(TARGET, counts, 9);
    assertThat(estimate).isCloseTo(events.size(), withinPercentage(5));
  }

  /** Twenty periods of 600 records, in partitions that take turns of so many records. */
  private static List<Event> backfill(int partitions, int turn) {
    List<Event> partition = steady(20, 600 / partitions);
    List<Event> events = new ArrayList<>();
    for (int from = 0; from < partition.size(); from += turn) {
      for (int i = 0; i < partitions; i++) {
        for (Event event : partition.subList(from, Math.min(partition.size(), from + turn))) {
          events.add(new Event(event.key(), events.size(), event.time(), event.size()));
        }
      }
    }
    return events;
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "all", "shared", "subtasks"})
  void aBackfillIsSampledInEveryPeriodAndRestores(String scope) throws Exception {
    Job<Event> job = job(backfill(4, 1500));
    List<Sampled<Event>> sample = job.parallelism(2).run(s -> apply(scope, budget(40), s));
    assertThat(IntStream.of(perPeriod(sample, 20))).allMatch(count -> count >= 20 && count <= 80);
    assertThat(job.runAcrossSavepoints(folder, s -> apply(scope, budget(40), s), 2, 2, 2))
        .containsExactlyInAnyOrderElementsOf(sample);
  }

  @ParameterizedTest
  @CsvSource({"key,hashmap", "key,rocksdb", "all,hashmap", "shared,hashmap", "subtasks,hashmap"})
  void partitionsThatLagAreSampledEvenlyAndRestore(String scope, String backend) throws Exception {
    List<Event> events = new ArrayList<>();
    for (Event event : steady(24, 1200)) {
      long lag = event.index() / 10 % 4 * 4 * MILLIS;
      events.add(new Event(event.key(), event.index(), event.time() + 12 * MILLIS - lag, 1));
    }
    Job<Event> job = job(events).backend(backend);
    List<Sampled<Event>> sample = job.parallelism(2).run(s -> apply(scope, budget(100), s));
    List<Sampled<Event>> complete =
        sample.stream().filter(s -> s.value().time() / MILLIS / 10 == 1).toList();
    assertThat(Arrays.stream(perPeriod(sample, 36), 14, 24).average().orElseThrow())
        .isCloseTo(100, withinPercentage(15));
    assertThat(complete).allMatch(s -> s.probability() > 0.2 / 12 * 0.99);
    assertThat(job.runAcrossSavepoints(folder, s -> apply(scope, budget(100), s), 2, 2, 2))
        .containsExactlyInAnyOrderElementsOf(sample);
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "all", "shared", "subtasks"})
  void aBudgetOfBytesFollowsTheirSize(String scope) throws Exception {
    BudgetSampler<Object, Event> sampler =
        new BudgetSampler<>(100_000, PERIOD)
            .withCost((Event event) -> event.time() < 3 * MILLIS ? 50 : 500)
            .withSeed(7);
    int[] counts = perPeriod(job(steady(6, 6000)).run(s -> apply(scope, sampler, s)), 6);
    assertThat(counts[2]).isCloseTo(2000, withinPercentage(5));
    assertThat(counts[4]).isCloseTo(200, withinPercentage(5));
  }

  @Test
  void aBadCostFailsWithItsValue() {
    var sampler = budget(5).withCost(Event::size);
    Job<Event> job = job(List.of(new Event("", 1, 0, -3)));
    assertThatThrownBy(() -> job.run(s -> apply("key", sampler, s)))
        .hasStackTraceContaining("A cost must be finite and not negative, but was -3.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "all", "shared", "subtasks"})
  void aStrayFirstRecordStopsNothing(String scope) throws Exception {
    List<Event> events = steady(6, 2000);
    events.set(0, new Event("key0", 0, 500_000 * MILLIS, 1));
    List<Sampled<Event>> sample = job(events).run(s -> apply(scope, budget(TARGET), s));
    assertOnTarget(TARGET, Arrays.copyOf(perPeriod(sample, 500_001), 6), 2);
  }

  @Test
  void eachKeyHasCoresProbabilitiesAndACountWithinOneOfTheirSum() throws Exception {
    List<Event> events = steady(4, 3000, 700, 30);
    Map<String, List<Sampled<Event>>> sample =
        Event.byKey(
            job(events)
                .run(
                    s -> s.keyBy(Event::key).process(new BudgetSampler<>(50, PERIOD, Event::size))),
            s -> s.value().key());
    Event.byKey(events, Event::key)
        .forEach(
            (key, ofKey) -> {
              Budget budget = new Budget(50, PERIOD);
              double[] expected =
                  ofKey.stream()
                      .mapToDouble(e -> budget.probabilityOf(e.time(), e.size()))
                      .toArray();
              assertThat(sample.get(key))
                  .allMatch(s -> s.probability() == expected[s.value().index()]);
              assertThat(Arrays.stream(expected).sum())
                  .isCloseTo(sample.get(key).size(), within(1.0));
            });
  }

  @Test
  void batchModeGathersParallelInputInTimeOrder() throws Exception {
    List<Sampled<Event>> sample =
        job(steady(6, 3000))
            .mode("BATCH")
            .parallelism(3)
            .run(events -> budget(TARGET).applyToAll(BeforeShuffleTest.dealt(events)));
    assertOnTarget(TARGET, perPeriod(sample, 6), 2);
  }

  @Test
  void aHundredZipfGroupsShareOneBudget() throws Exception {
    int[] sizes = IntStream.rangeClosed(1, 100).map(rank -> 500 / rank).toArray();
    List<Event> events = steady(6, sizes);
    List<Sampled<Event>> sample = job(events).run(s -> apply("shared", budget(1000), s));
    int[] counts = perPeriod(sample, 6);
    System.out.println("MEASURED 100 groups, target 1000: " + Arrays.toString(counts));
    assertOnTarget(1000, counts, 2);
    // The fair share is 12.4 records, and the groups from the 39th on have at most 12.
    Predicate<Event> small =
        e -> e.time() >= 2 * MILLIS && sizes[Integer.parseInt(e.key().substring(3))] <= 12;
    assertThat(sample.stream().filter(s -> small.test(s.value())))
        .isNotEmpty()
        .isEqualTo(events.stream().filter(small).map(e -> Sampled.of(e, 1)).toList());
  }

  @ParameterizedTest
  @CsvSource({"key,hashmap,1,3", "key,rocksdb,3,1", "shared,hashmap,1,3", "subtasks,hashmap,2,2"})
  void restoresGiveTheUnbrokenOutput(String scope, String backend, int first, int second)
      throws Exception {
    BudgetSampler<Object, Event> sampler = new BudgetSampler<>(50, PERIOD, Event::size).withSeed(7);
    Job<Event> job = job(steady(5, 900, 300, 10)).backend(backend);
    List<Sampled<Event>> unbroken = job.run(s -> apply(scope, sampler, s));
    assertThat(unbroken).hasSizeGreaterThan(200);
    assertThat(job.runAcrossSavepoints(folder, s -> apply(scope, sampler, s), first, second, 2))
        .containsExactlyInAnyOrderElementsOf(unbroken);
  }

  @Test
  void rescalingSplitsTheTargetAnew() throws Exception {
    List<Sampled<Event>> sample =
        job(steady(9, 2400))
            .runAcrossSavepoints(folder, s -> apply("subtasks", budget(TARGET), s), 1, 4, 2);
    int[] counts = perPeriod(sample, 9);
    for (int life = 0; life < 3; life++) {
      assertOnTarget(TARGET, Arrays.copyOfRange(counts, 3 * life, 3 * life + 3), 1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "shared"})
  void aRestoreTakesAnotherTargetAndRefusesAnotherKindOfSampler(String scope) throws Exception {
    Job<Event> job = job(steady(8, 2000));
    Output<Sampled<Event>> output = new Output<>();
    Path savepoint =
        job.stopAt(7000, null, folder, s -> output.collect(apply(scope, budget(TARGET), s)));
    job.finish(savepoint, s -> output.collect(apply(scope, budget(500), s)));
    List<Sampled<Event>> sample = output.drain();
    assertOnTarget(TARGET, Arrays.copyOf(perPeriod(sample, 8), 3), 2);
    assertOnTarget(500, perPeriod(sample, 8), 5);
    assertThat(sample.stream().mapToDouble(Sampled::weight).sum())
        .isCloseTo(16_000, withinPercentage(2));
    Consumer<DataStream<Event>> other =
        scope.equals("key")
            ? s -> s.keyBy(Event::key).process(new IdsSampler<>()).uid("sampler")
            : s -> apply("all", budget(TARGET), s);
    assertThatThrownBy(() -> job.finish(savepoint, other))
        .hasStackTraceContaining("Cannot restore the state of 'ids within a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "all", "shared"})
  void theRateAndTheOverspendingAreMetrics(String scope) throws Exception {
    Job<Event> job = job(steady(4, 4000)).parallelism(1);
    job.run(s -> apply(scope, budget(TARGET), s));
    double rate = Metrics.sum(job.lastId(), "rate");
    assertThat(rate).isCloseTo(0.05, withinPercentage(10));
    double spent = Metrics.sum(job.lastId(), "probabilitySum");
    assertThat(spent).as("the first period overspends").isGreaterThan(4.5 * TARGET);
    assertThat(Metrics.sum(job.lastId(), "overspent")).isCloseTo(spent - 4 * TARGET, within(5.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"key", "all", "shared"})
  void badWeightsGoAsideAndZeroIsNeverSelected(String scope) throws Exception {
    Event bad = new Event("", 1, 0, -3);
    Event good = new Event("", 2, 0, 1e-9);
    Job<Event> job = job(List.of(new Event("", 0, 0, 0), bad, good));
    BudgetSampler<Object, Event> sampler = new BudgetSampler<>(5, PERIOD, Event::size);
    assertThatThrownBy(() -> job.run(s -> apply(scope, sampler, s)))
        .hasStackTraceContaining("A weight must be finite and not negative, but was -3.0");
    OutputTag<Event> tag = new OutputTag<>("bad") {};
    Output<Event> aside = new Output<>();
    List<Sampled<Event>> sample =
        job.run(
            events -> {
              var sampled = apply(scope, sampler.withInvalidRecordsTo(tag), events);
              aside.collect(((SingleOutputStreamOperator<?>) sampled).getSideOutput(tag));
              return sampled;
            });
    assertThat(aside.drain()).containsExactly(bad);
    assertThat(sample).containsExactly(Sampled.of(good, 1));
  }

  @Test
  void stagesMultiply() throws Exception {
    BudgetSampler<Object, Object> roomy = budget(1000);
    List<Sampled<Event>> sample =
        job(steady(2, 1000))
            .run(
                events -> {
                  var first = new IdsSampler<>(event -> 0.25).applyBeforeShuffle(events);
                  var second = roomy.resampleAll(roomy.resampleBeforeShuffle(first));
                  return roomy.resample(second.keyBy(s -> s.value().key()));
                });
    assertThat(sample).hasSize(500).allMatch(s -> s.probability() == 0.25);
  }

  @Test
  void refusesBadSettingsAtOnce() {
    assertThatThrownBy(() -> new BudgetSampler<>(0, PERIOD)).hasMessageContaining("target");
    assertThatThrownBy(() -> new BudgetSampler<>(1, Duration.ZERO)).hasMessageContaining("period");
    KeyedStream<Event, String> keyed =
        new StreamExecutionEnvironment().fromData(new Event("", 0, 0, 1)).keyBy(Event::key);
    assertThatThrownBy(() -> keyed.process(budget(1).sharedBetween(Event::index)))
        .hasMessageContaining("applyBeforeShuffle");
  }
}
