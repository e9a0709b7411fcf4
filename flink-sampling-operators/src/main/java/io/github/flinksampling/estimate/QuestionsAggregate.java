package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.estimate.Estimator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.AggregateFunction;

/**
 * Runs named estimators over a window. A question that was added at a restore has missed records of
 * the windows that were open, so it has no answer there, rather than one that is too low.
 */
final class QuestionsAggregate<T>
    implements AggregateFunction<Sampled<T>, WindowSums, Map<String, WindowEstimate>> {
  private static final long serialVersionUID = 1L;

  private final LinkedHashMap<String, Estimator<? super T>> questions;

  QuestionsAggregate(Map<String, ? extends Estimator<? super T>> questions) {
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

  @Override
  public Map<String, WindowEstimate> getResult(WindowSums window) {
    Map<String, WindowEstimate> answers = new LinkedHashMap<>();
    questions.forEach(
        (name, estimator) -> {
          EstimateAccumulator accumulator = window.byName().get(name);
          answers.put(
              name,
              WindowEstimate.of(
                  accumulator == null
                      ? EstimateAccumulator.unanswered(estimator)
                      : accumulator.estimate(estimator)));
        });
    return answers;
  }
}
