package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.testing.Coverage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The budget and the intervals of tail sampling. An interval that covers 97% falls below 93% of 200
 * runs about once in 1,000 seeds.
 */
@Tag("slow")
class TailStudyTest {
  private static final int RUNS = Integer.getInteger("runs", 200);

  @ParameterizedTest
  @CsvSource({"1, false, 200", "4, false, 200"})
  void generatedSpansWithTimeOuts(int parallelism, boolean inSpans, int target) throws Exception {
    Study study = new Study(Span.generated(6), Duration.ofSeconds(10), Duration.ofMinutes(1));
    study.run("generated", parallelism, inSpans, target);
  }

  /** The wait is shorter than the slow spans, so that they are late. */
  @ParameterizedTest
  @CsvSource({"1, false, 20", "4, false, 20", "1, true, 800", "4, true, 800"})
  void measuredSpans(int parallelism, boolean inSpans, int target) throws Exception {
    String file = System.getProperty("spans.csv", "");
    assumeTrue(!file.isEmpty(), "The measured spans are not bundled: -Dspans.csv names their file");
    Study study =
        new Study(Span.measured(Path.of(file)), Duration.ofSeconds(1), Duration.ofSeconds(10));
    study.run("measured", parallelism, inSpans, target);
  }

  private static final class Study {
    private final List<Span> spans;
    private final Duration wait;
    private final Duration period;
    private final Map<String, Long> starts = new HashMap<>();
    private final Set<String> certain = new HashSet<>();

    Study(List<Span> spans, Duration wait, Duration period) {
      this.spans = spans;
      this.wait = wait;
      this.period = period;
      for (Span span : spans) {
        starts.putIfAbsent(span.trace(), span.end());
        if (span.error() && span.end() <= starts.get(span.trace()) + wait.toMillis()) {
          certain.add(span.trace());
        }
      }
    }

    void run(String data, int parallelism, boolean inSpans, int target) throws Exception {
      TailSampler<Span> traces =
          TailSampler.withinBudget(target, period, Span::trace, Span::error, wait);
      TailSampler<Span> sampler = inSpans ? traces.withCost(span -> 1) : traces;
      long errors = spans.stream().filter(Span::error).count();
      double[] millis = spans.stream().mapToDouble(Span::millis).sorted().toArray();
      Map<String, Estimator<Span>> questions =
          Map.of(
              "count", Estimator.count(),
              "error share", Estimator.share(Span::error).alwaysKept(Span::error),
              "p99", Estimator.quantile(Span::millis, 0.99));
      Map<String, Double> truths =
          Map.of(
              "count",
              (double) spans.size(),
              "error share",
              (double) errors / spans.size(),
              "p99",
              millis[(int) Math.ceil(0.99 * millis.length) - 1]);
      Map<String, Coverage> coverages = new TreeMap<>();
      Coverage biased = new Coverage();
      DoubleSummaryStatistics spent = new DoubleSummaryStatistics();
      // A period with fewer traces than the target can only keep them all.
      double affordable =
          spending(spans.stream(), inSpans).values().stream()
              .mapToDouble(all -> Math.min(all, target))
              .sum();
      for (int run = 0; run < RUNS; run++) {
        List<Sampled<Span>> sample =
            TailHarness.run(sampler.withSeed(run), parallelism, spans, 100);
        assertThat(sample.stream().filter(kept -> kept.value().error()).count()).isEqualTo(errors);
        Map<Long, Long> kept = spending(sample.stream().map(Sampled::value), inSpans);
        spent.accept(kept.values().stream().mapToLong(each -> each).sum() / affordable);
        questions.forEach(
            (name, question) -> {
              Estimate estimate = question.estimate(sample);
              assertThat(estimate.isBounded()).as(name).isTrue();
              coverages
                  .computeIfAbsent(name, any -> new Coverage())
                  .add(estimate, truths.get(name));
            });
        biased.add(Estimator.<Span>count().estimate(sample), 1.1 * spans.size());
      }

      String title =
          "%s, %d subtasks, %d %s"
              .formatted(data, parallelism, target, inSpans ? "spans" : "traces");
      System.out.printf(
          Locale.ROOT,
          "MEASURED %s: all %d errors kept, %.3f of the budget (%.3f to %.3f)%n",
          title,
          errors,
          spent.getAverage(),
          spent.getMin(),
          spent.getMax());
      coverages.forEach((name, coverage) -> coverage.report(title + ", " + name));
      assertThat(spent.getAverage()).isBetween(0.85, 1.15);
      assertThat(coverages.values()).allMatch(coverage -> coverage.covered() >= 0.93);
      assertThat(biased.covered()).as("were the count 10% off").isLessThan(0.93);
    }

    /** By period, the traces or spans that the budget is for. */
    private Map<Long, Long> spending(Stream<Span> some, boolean inSpans) {
      Stream<String> traces =
          some.filter(span -> !span.error() && !certain.contains(span.trace())).map(Span::trace);
      return (inSpans ? traces : traces.distinct())
          .collect(
              Collectors.groupingBy(
                  trace -> starts.get(trace) / period.toMillis(), Collectors.counting()));
    }
  }
}
