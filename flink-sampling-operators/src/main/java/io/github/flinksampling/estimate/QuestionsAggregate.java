package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.GroupedEstimator;
import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.core.estimate.Summary;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.AggregateFunction;

/**
 * Runs named estimators over a window. A question that was added at a restore has missed records of
 * the windows that were open, so it has no answer there, rather than one that is too low.
 */
final class QuestionsAggregate<T>
    implements AggregateFunction<Sampled<T>, WindowSums, Answers<String>> {
  private static final long serialVersionUID = 1L;

  private final LinkedHashMap<String, Estimator<? super T>> questions;

  private final boolean withSummaries;

  QuestionsAggregate(Map<String, ? extends Estimator<? super T>> questions, boolean withSummaries) {
    this.withSummaries = withSummaries;
    this.questions = new LinkedHashMap<>(questions);
  }

  @Override
  public WindowSums createAccumulator() {
    WindowSums window = new WindowSums();
    questions.forEach(
        (name, estimator) -> window.byName().put(name, EstimateAccumulator.start(estimator)));
    return window;
  }

  @Override
  public WindowSums add(Sampled<T> record, WindowSums window) {
    window.byName().keySet().retainAll(questions.keySet());
    questions.forEach(
        (name, estimator) -> {
          EstimateAccumulator accumulator = window.byName().get(name);
          if (accumulator != null) {
            accumulator.add(estimator, record);
          }
        });
    return window;
  }

  @Override
  public WindowSums merge(WindowSums window, WindowSums other) {
    window.byName().keySet().retainAll(other.byName().keySet());
    other
        .byName()
        .forEach(
            (name, theirs) -> {
              EstimateAccumulator ours = window.byName().get(name);
              if (ours != null) {
                ours.merge(theirs);
              }
            });
    return window;
  }

  /** Without the key and the window, which an aggregate is not told. */
  @Override
  public Answers<String> getResult(WindowSums window) {
    Map<String, WindowEstimate> estimates = new LinkedHashMap<>();
    Map<String, Groups> groups = new LinkedHashMap<>();
    Map<String, Summary> summaries = new LinkedHashMap<>();
    questions.forEach(
        (name, estimator) -> {
          EstimateAccumulator accumulator = window.byName().get(name);
          if (GroupedEstimator.isBehind(estimator)) {
            groups.put(name, Groups.of(accumulator, estimator));
          } else {
            estimates.put(
                name,
                WindowEstimate.of(
                    accumulator == null
                        ? EstimateAccumulator.unanswered(estimator)
                        : accumulator.estimate(estimator)));
          }
          if (withSummaries) {
            summaries.put(name, Summary.of(name, estimator, accumulator));
          }
        });
    return Answers.of("", Long.MIN_VALUE, Long.MAX_VALUE, estimates, groups, summaries);
  }
}
