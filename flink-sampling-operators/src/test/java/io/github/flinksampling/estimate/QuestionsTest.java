package io.github.flinksampling.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.GroupedEstimator;
import io.github.flinksampling.core.estimate.Summary;
import io.github.flinksampling.internal.compat.CachedWindowOperator;
import io.github.flinksampling.operators.SamplingTypes;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Output;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.formats.json.JsonSerializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.windowing.assigners.EventTimeSessionWindows;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuestionsTest {
  private static final TumblingEventTimeWindows TUMBLING =
      TumblingEventTimeWindows.of(Duration.ofSeconds(4));
  private static final Estimator<Event> TOTAL = Estimator.total(Event::index);
  private static final Estimator<Event> P90 = Estimator.quantile(Event::index, 0.9);
  private static final Questions<Event> QUESTIONS =
      Questions.of("total", TOTAL).and("count", Estimator.count()).and("p90", P90);

  @TempDir Path folder;

  private static Job<Sampled<Event>> job(List<Sampled<Event>> sample, long disorder) {
    return Job.over(sample, SamplingTypes.sampled(TypeInformation.of(Event.class)))
        .eventTime(s -> s.value().time(), disorder);
  }

  private static List<Sampled<Event>> sample(int size, int keys) {
    return IntStream.range(0, size)
        .mapToObj(k -> Sampled.of(new Event("key" + k % keys, k * 37 % 1009, 10L * k, 0), 0.125))
        .toList();
  }

  private static DataStream<Answers<String>> ask(
      Questions<Event> questions, DataStream<Sampled<Event>> sample) {
    return questions.applyTo(sample.keyBy(s -> s.value().key()).window(TUMBLING)).uid("answers");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void eachKeyAndWindowGetsAllAnswersAcrossRescaling(String backend) throws Exception {
    List<Sampled<Event>> sample = sample(2000, 3);
    List<Answers<String>> results =
        job(sample, 0)
            .backend(backend)
            .runAcrossSavepoints(folder, stream -> ask(QUESTIONS, stream).rebalance(), 1, 3, 2);
    assertThat(results).hasSize(15);
    for (Answers<String> answers : results) {
      List<Sampled<Event>> records =
          sample.stream()
              .filter(s -> s.value().key().equals(answers.key()))
              .filter(s -> answers.start() <= s.value().time() && s.value().time() < answers.end())
              .toList();
      assertThat(answers.estimates().keySet()).containsExactly("total", "count", "p90");
      assertThat(answers.get("total")).isEqualTo(TOTAL.estimate(records));
      assertThat(answers.get("count").value()).isEqualTo(8 * records.size());
      assertThat(answers.get("p90")).isEqualTo(P90.estimate(records)).matches(Estimate::isReliable);
    }
  }

  /** The smallest cache holds one window at a time, and 0 turns it off. */
  @ParameterizedTest
  @CsvSource({"hashmap, 32mb", "rocksdb, 32mb", "rocksdb, 1b", "rocksdb, 0"})
  void groupsDifferencesAndSummariesCrossSavepointsWithAnyCache(String backend, String cache)
      throws Exception {
    List<Sampled<Event>> sample = sample(1200, 3);
    GroupedEstimator<Event> bins = TOTAL.groupedBy(event -> event.index() / 100);
    Estimator<Event> spread = Estimator.difference(P90, Estimator.mean(Event::index));
    Questions<Event> questions = Questions.of("bins", bins).withSummaries().and("spread", spread);
    List<Answers<String>> results =
        job(sample, 0)
            .backend(backend)
            .set("sampling.cache-size", cache)
            .runAcrossSavepoints(folder, stream -> ask(questions, stream).rebalance(), 1, 2, 1);
    assertThat(results).hasSize(9);
    for (Answers<String> answers : results) {
      List<Sampled<Event>> records =
          sample.stream()
              .filter(s -> s.value().key().equals(answers.key()))
              .filter(s -> answers.start() <= s.value().time() && s.value().time() < answers.end())
              .toList();
      assertThat(answers.groups("bins")).isEqualTo(bins.estimate(records));
      assertThat(answers.get("spread")).isEqualTo(spread.estimate(records));
    }
    Summary all =
        results.stream()
            .map(answers -> Summary.fromBytes(answers.summary("bins").toBytes()))
            .reduce(Summary::merge)
            .orElseThrow();
    assertThat(all.estimate(bins)).isEqualTo(bins.estimate(sample));
  }

  @Test
  void aWindowThatFiresAgainHasItsLateRecordsToo() throws Exception {
    List<Sampled<Event>> sample = sample(500, 1);
    List<Sampled<Event>> arrivals = new ArrayList<>(sample);
    arrivals.add(sample.get(0));
    List<Answers<String>> results =
        job(arrivals, 0)
            .backend("rocksdb")
            .parallelism(1)
            .run(
                stream ->
                    QUESTIONS.applyTo(
                        stream.windowAll(TUMBLING).allowedLateness(Duration.ofSeconds(2))));
    assertThat(results)
        .extracting(answers -> answers.get("count").sampleSize())
        .containsExactly(400L, 401L, 100L);
  }

  @Test
  void bothKindsOfWindowGetTheCache() {
    DataStream<Sampled<Event>> sample =
        Harnesses.events()
            .map(
                event -> Sampled.of(event, 0.5),
                SamplingTypes.sampled(TypeInformation.of(Event.class)));
    for (DataStream<?> answers :
        List.of(ask(QUESTIONS, sample), QUESTIONS.applyTo(sample.windowAll(TUMBLING)))) {
      assertThat(((OneInputTransformation<?, ?>) answers.getTransformation()).getOperator())
          .isInstanceOf(CachedWindowOperator.class);
    }
  }

  @Test
  void summariesOfTwoNamesDoNotMergeAndAWrongCallNamesTheRightOne() throws Exception {
    Questions<Event> questions =
        QUESTIONS
            .and("times", Estimator.total(Event::time))
            .and("keys", TOTAL.groupedBy(Event::key));
    Job<Sampled<Event>> job = job(sample(10, 1), 0);
    Answers<String> answers = job.run(stream -> ask(questions.withSummaries(), stream)).get(0);
    assertThatThrownBy(() -> answers.summary("total").merge(answers.summary("times")))
        .hasMessageContaining("another question, 'times'");
    assertThatThrownBy(() -> answers.get("keys")).hasMessageContaining("call groups(name)");
    assertThatThrownBy(() -> answers.groups("total")).hasMessageContaining("call get(name)");
    assertThatThrownBy(() -> job.run(stream -> ask(questions, stream)).get(0).summary("total"))
        .hasMessageContaining("withSummaries()");
    JsonSerializationSchema<Object> schema = new JsonSerializationSchema<>();
    schema.open(null);
    assertThat(new String(schema.serialize(answers), StandardCharsets.UTF_8))
        .contains("\"key\":\"key0\"", "\"keys\":{", "\"estimates\":{\"key0\":{");
  }

  /** Every eleventh record comes last, and joins two sessions. */
  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void mergedSessionsGetTheAnswersOfAllTheirRecords(String backend) throws Exception {
    List<Sampled<Event>> sample = sample(230, 1);
    List<Sampled<Event>> arrivals = new ArrayList<>(sample);
    arrivals.sort(Comparator.comparing(s -> s.value().time() % 110 == 100));
    Estimator<Event> strata = TOTAL.stratifiedBy(e -> e.index() / 100);
    List<Answers<Integer>> results =
        job(arrivals, 5_000)
            .backend(backend)
            .run(
                stream ->
                    QUESTIONS
                        .and("strata", strata)
                        .applyTo(
                            stream
                                .keyBy(s -> 7)
                                .window(EventTimeSessionWindows.withGap(Duration.ofMillis(15)))));
    assertThat(results).hasSize(1);
    Answers<Integer> answers = results.get(0);
    assertThat(answers.toString()).startsWith("7 [0, 2305): {total=");
    assertThat(answers.get("p90")).isEqualTo(P90.estimate(sample));
    assertThat(answers.get("strata").upper())
        .isCloseTo(strata.estimate(sample).upper(), withinPercentage(1e-9));
  }

  @Test
  void aWholeStreamAndCountWindows() throws Exception {
    Job<Sampled<Event>> job = job(sample(800, 3), 0);
    assertThat(job.run(stream -> QUESTIONS.applyTo(stream.windowAll(TUMBLING))))
        .extracting(answers -> answers.key() + answers.end() + " " + answers.get("count").value())
        .containsExactlyInAnyOrder("4000 3200.0", "8000 3200.0");
    assertThat(job.run(stream -> QUESTIONS.applyTo(stream.countWindowAll(800))))
        .extracting(answers -> List.of(answers.start(), answers.end()))
        .containsExactly(List.of(Long.MIN_VALUE, Long.MAX_VALUE));
  }

  @Test
  void aQuestionAddedAtARestoreHasNoAnswerForAWindowThatWasOpen() throws Exception {
    Job<Sampled<Event>> job = job(sample(800, 1), 0);
    Questions<Event> before = Questions.of("gone", P90).and("count", Estimator.count());
    Output<Answers<String>> output = new Output<>();
    Path savepoint = job.stopAt(200, null, folder, stream -> output.collect(ask(before, stream)));
    job.finish(savepoint, stream -> output.collect(ask(QUESTIONS.withSummaries(), stream)));
    List<Answers<String>> results = output.drain();
    assertThat(results).extracting(a -> a.get("count").value()).containsExactly(3200.0, 3200.0);
    assertThat(results.get(0).get("total").value()).isNaN();
    Summary both = results.get(1).summary("total").merge(results.get(0).summary("total"));
    assertThat(both.estimate(TOTAL).value()).isNaN();
    assertThat(results).extracting(a -> a.get("total").isReliable()).containsExactly(false, true);
  }

  @Test
  void jsonHasTheKeyTheBoundsAndEachAnswer() {
    WindowEstimate total = WindowEstimate.of(TOTAL.estimate(sample(100, 1)));
    JsonSerializationSchema<Object> schema = new JsonSerializationSchema<>();
    schema.open(null);
    byte[] json = schema.serialize(new Answers<>("k", 0, 10, Map.of("total", total)));
    assertThat(new String(json, StandardCharsets.UTF_8))
        .contains("\"key\":\"k\"", "\"start\":0", "\"end\":10", "\"estimates\":{\"total\":{")
        .contains("\"reliable\":true", "\"confidence\":0.95");
  }

  @Test
  void namesAreChecked() {
    assertThatThrownBy(() -> QUESTIONS.and("p90", TOTAL)).hasMessageContaining("named 'p90'");
    assertThatThrownBy(() -> Questions.of("", TOTAL)).hasMessageContaining("between 1 and 1000");
    assertThatThrownBy(() -> new Answers<>("k", 0, 1, Map.of()).get("p50"))
        .hasMessageContaining("No question is named 'p50'");
  }
}
