package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.Logged;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TailSamplerTest {
  private static final Duration WAIT = Duration.ofSeconds(10);
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final List<Span> SPANS = Span.generated(3);
  private static final List<Span> ERRORS = SPANS.stream().filter(Span::error).toList();
  private static final TailSampler<Span> SAMPLER = keeping(200);

  private static TailSampler<Span> keeping(long traces) {
    return TailSampler.withinBudget(traces, MINUTE, Span::trace, Span::error, WAIT).withSeed(1);
  }

  private static Span span(String trace, long end) {
    return new Span(trace, 0, end, 1, false);
  }

  @ParameterizedTest
  @CsvSource({"STREAMING, hashmap", "STREAMING, rocksdb", "BATCH, hashmap"})
  void tracesAreWholeAndEveryErrorIsKeptEvenIfItsTraceIsNot(String mode, String backend)
      throws Exception {
    Job<Span> job = Job.over(SPANS, Span.class).eventTime(Span::end, 0).mode(mode).backend(backend);
    List<Sampled<Span>> sample;
    try (Logged logged = new Logged()) {
      sample = job.run(SAMPLER::applyTo);
      assertThat(logged.naming("miss its budget").isEmpty()).isEqualTo(mode.equals("STREAMING"));
    }

    assertThat(sample)
        .filteredOn(kept -> kept.value().error())
        .allMatch(kept -> kept.probability() == 1)
        .hasSameSizeAs(ERRORS);
    Map<String, List<Span>> all = Event.byKey(SPANS, Span::trace);
    int rescued = 0;
    int budgeted = 0;
    for (var trace : Event.byKey(sample, kept -> kept.value().trace()).entrySet()) {
      List<Sampled<Span>> kept = trace.getValue();
      Span first = kept.get(0).value();
      if (first.error() && first.millis() == 30_000) {
        assertThat(kept).hasSize(1);
        rescued++;
        continue;
      }
      budgeted += kept.stream().anyMatch(s -> s.value().error() && s.value().number() == 0) ? 0 : 1;
      assertThat(kept)
          .map(Sampled::value)
          .containsExactlyInAnyOrderElementsOf(all.get(trace.getKey()));
      assertThat(kept)
          .map(each -> each.unit().substring(0, 16))
          .containsOnly(kept.get(0).unit().substring(0, 16));
      assertThat(kept)
          .allMatch(
              each -> each.value().error() || each.probability() == kept.get(0).probability());
    }
    assertThat(budgeted).isBetween(510, mode.equals("BATCH") ? 1_200 : 840);
    assertThat(rescued).isGreaterThan(50);
    assertThat(Metrics.sum(job.lastId(), "recordsRescued")).isEqualTo(rescued);
    assertThat(Metrics.sum(job.lastId(), "recordsAfterDecision"))
        .isEqualTo(SPANS.stream().filter(span -> span.millis() == 30_000).count());
    assertThat(Metrics.sum(job.lastId(), "tracesSeen")).isEqualTo(all.size());
    assertThat(Metrics.sum(job.lastId(), "recordsSelected")).isEqualTo(sample.size());
  }

  /** Times are rounded so that many traces fall due at once, and traces expire before time-outs. */
  @ParameterizedTest
  @ValueSource(ints = {5, 600})
  void neitherTheOrderOfSpansNorThePaceOfWatermarksChangesTheSample(int expirySeconds)
      throws Exception {
    TailSampler<Span> sampler = SAMPLER.withExpiry(Duration.ofSeconds(expirySeconds));
    List<Span> spans =
        new ArrayList<>(
            SPANS.stream()
                .map(s -> new Span(s.trace(), s.number(), s.end() / 1000 * 1000, 1, s.error()))
                .toList());
    Set<Sampled<Span>> inOrder = Set.copyOf(TailHarness.run(sampler, 2, spans, 1));

    assertThat(Set.copyOf(TailHarness.run(sampler, 2, spans, 3_000))).isEqualTo(inOrder);
    Collections.shuffle(spans, new Random(1));
    try (TailHarness job = new TailHarness(sampler, 2)) {
      job.offer(spans.toArray(Span[]::new));
      assertThat(Set.copyOf(job.end())).isEqualTo(inOrder).hasSizeGreaterThan(1_500);
      assertThat(job.subtasks).allMatch(subtask -> Harnesses.footprint(subtask) == 0);
    }
  }

  /**
   * One minute's count varies by about 4%, so this fails by chance less than once in 1,000 seeds.
   */
  @Test
  void aBudgetCanBeInSpans() throws Exception {
    List<Span> withoutErrors = SPANS.stream().filter(span -> !span.error()).toList();

    assertThat(TailHarness.run(keeping(600).withCost(span -> 1), 4, withoutErrors, 100))
        .filteredOn(kept -> kept.value().end() / MINUTE.toMillis() == 2)
        .hasSizeBetween(510, 690);
  }

  @Test
  void spansKeepTheirTimestampsAheadOfTheWatermarkUnlessTheyCameBehindIt() throws Exception {
    try (TailHarness job = new TailHarness(SAMPLER, 1)) {
      job.offer(span("a", 7_000), span("a", 5_000));
      job.watermark(14_999);
      job.watermark(15_000);
      job.subtasks.get(0).processWatermarkStatus(WatermarkStatus.IDLE);
      job.offer(span("a", 14_000), span("a", 1), span("b", 2));
      job.watermark(24_999);
      job.watermark(25_000);

      assertThat(job.subtasks.get(0).getOutput())
          .map(
              e ->
                  e instanceof StreamRecord<?> r
                      ? "span " + r.getTimestamp()
                      : "" + ((Watermark) e).getTimestamp())
          .containsExactly(
              "4999",
              "span 5000",
              "span 7000",
              "5000",
              "span 14000",
              "span 5001",
              "14999",
              "span 15000",
              "15000");
    }
  }

  @Test
  void aTraceIsForgottenAndItsIdThenStartsAnother() throws Exception {
    try (TailHarness job = new TailHarness(SAMPLER.withExpiry(MINUTE), 1)) {
      job.offer(span("a", 0));
      job.watermark(69_999);
      job.offer(span("a", 70_000));
      job.watermark(70_000);
      assertThat(Harnesses.footprint(job.subtasks.get(0))).isZero();
      job.offer(span("a", 70_001));

      assertThat(job.sample()).hasSize(2);
      assertThat(Estimator.<Span>distinctKeys().estimate(job.end()).value()).isEqualTo(2);
    }
  }

  @Test
  void aTraceThatIsTooLargeIsKeptAtOnceEvenIfTheBudgetIsSpent() throws Exception {
    try (Logged logged = new Logged();
        TailHarness job = new TailHarness(keeping(5), 1)) {
      for (int i = 0; i < 1000; i++) {
        job.offer(span("small" + i, i));
      }
      job.watermark(11_000);
      int small = job.sample().size();
      for (int i = 0; i < 9_999; i++) {
        job.offer(span("a", 11_001 + i));
      }
      assertThat(job.sample()).hasSize(small);
      job.offer(span("a", 11_001), span("a", 11_001));

      assertThat(job.sample()).hasSize(small + 10_001);
      assertThat(job.end().stream().skip(small))
          .hasSize(10_001)
          .allMatch(kept -> kept.probability() == 1);
      assertThat(logged.naming("tracesTooLarge")).hasSize(1);
    }
  }

  @Test
  void inProcessingTimeTheClockDecidesAndForgets() throws Exception {
    try (TailHarness job = new TailHarness(SAMPLER.inProcessingTime().withExpiry(MINUTE), 1)) {
      var subtask = job.subtasks.get(0);
      subtask.setProcessingTime(0);
      job.offer(span("a", 0), span("a", 1_000_000));
      job.watermark(2_000_000);
      subtask.setProcessingTime(9_999);
      assertThat(job.sample()).isEmpty();
      subtask.setProcessingTime(10_000);
      assertThat(job.sample()).hasSize(2);
      subtask.setProcessingTime(70_000);
      assertThat(Harnesses.footprint(subtask)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"STREAMING", "BATCH"})
  void spansWithoutTimestampsAreDecidedOnAtTheEndOfInput(String mode) throws Exception {
    assertThat(Job.over(SPANS, Span.class).mode(mode).run(keeping(1_000_000)::applyTo))
        .hasSameSizeAs(SPANS);
  }

  @Test
  void timestampsWithoutWatermarksAreWarnedOf() throws Exception {
    try (Logged logged = new Logged();
        TailHarness job = new TailHarness(SAMPLER, 1)) {
      job.offer(span("a", 0));
      job.subtasks.get(0).setProcessingTime(60_000);
      assertThat(logged.naming("no watermark has come")).hasSize(1);
    }
  }

  @Test
  void aSpanWithoutATraceIdFailsTheJobOrIsSetAside() throws Exception {
    OutputTag<Span> invalid = new OutputTag<>("invalid", TypeInformation.of(Span.class));
    try (TailHarness strict = new TailHarness(SAMPLER, 1);
        TailHarness lenient = new TailHarness(SAMPLER.withInvalidRecordsTo(invalid), 1)) {
      assertThatThrownBy(() -> strict.offer(span(null, 0)))
          .hasMessageContainingAll("trace id must not be null or empty", "withInvalidRecordsTo");
      lenient.offer(span(null, 0), span("", 0), span("a", 0));
      assertThat(lenient.end()).hasSize(1);
      assertThat(lenient.subtasks.get(0).getSideOutput(invalid)).hasSize(2);
    }
  }

  @Test
  void aSpanWithABadCostIsSetAsideAndItsTraceGoesOn() throws Exception {
    OutputTag<Span> invalid = new OutputTag<>("invalid", TypeInformation.of(Span.class));
    TailSampler<Span> sampler = SAMPLER.withCost(span -> span.end() == 1 ? -1 : 1);
    try (TailHarness strict = new TailHarness(sampler, 1);
        TailHarness lenient = new TailHarness(sampler.withInvalidRecordsTo(invalid), 1)) {
      assertThatThrownBy(() -> strict.offer(span("a", 1))).hasMessageContaining("A cost must be");
      lenient.offer(span("a", 0), span("a", 1), span("a", 2));
      assertThat(lenient.end()).hasSize(2);
      assertThat(lenient.subtasks.get(0).getSideOutput(invalid)).hasSize(1);
    }
  }

  @Test
  void costsCountInTheUnitOfTheTarget() throws Exception {
    List<Span> spans = SPANS.stream().filter(span -> !span.error()).toList();

    assertThat(TailHarness.run(keeping(600 * 512).withCost(span -> 512), 1, spans, 100))
        .filteredOn(kept -> kept.value().end() / MINUTE.toMillis() == 2)
        .hasSizeBetween(510, 690);
  }

  /** The intervals are at 99.99%, and that is about the false-alarm rate of each. */
  @Test
  void spansThatWereSampledUpstreamCarryBothStages() throws Exception {
    Job<Span> job = Job.over(SPANS, Span.class).eventTime(Span::end, 0);
    List<Sampled<Span>> byTrace =
        job.run(
            spans ->
                SAMPLER.resample(ConsistentSampler.keepWhole(Span::trace, 0.5).applyTo(spans)));
    List<Sampled<Span>> bySpan =
        job.run(
            spans ->
                SAMPLER.resample(
                    new IdsSampler<Long, Span>(span -> 0.5).withSeed(2).applyBeforeShuffle(spans)));

    assertThat(byTrace).allMatch(kept -> kept.unit().matches("\\w{16}@0.5 \\w{16}@.*"));
    for (List<Sampled<Span>> sample : List.of(byTrace, bySpan)) {
      assertThat(sample)
          .filteredOn(kept -> kept.value().error())
          .map(Sampled::probability)
          .containsOnly(0.5);
      Estimate count = Estimator.<Span>count().withConfidence(0.9999).estimate(sample);
      assertThat((double) SPANS.size()).isBetween(count.lower(), count.upper());
      assertThat(count.upper() / count.lower()).isLessThan(1.8);
    }
  }

  @Test
  void heldSpansCrossSavepointsAndRescaling(@TempDir Path folder) throws Exception {
    List<Sampled<Span>> sample =
        Job.over(SPANS, Span.class)
            .eventTime(Span::end, 0)
            .runAcrossSavepoints(
                folder, spans -> keeping(1_000_000).applyTo(spans).uid("tail"), 1, 4, 2);

    assertThat(sample).hasSameSizeAs(SPANS);
    assertThat(sample.stream().map(Sampled::value).collect(Collectors.toSet()))
        .isEqualTo(Set.copyOf(SPANS));
  }
}
