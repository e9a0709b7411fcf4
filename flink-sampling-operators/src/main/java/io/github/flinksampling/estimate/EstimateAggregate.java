package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.Variance;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.util.Map;
import org.apache.flink.api.common.functions.AggregateFunction;

/**
 * Answers one question from the sampled records of a window. Use it for one bare estimate, or with
 * a window function of your own; {@link Questions} answers several, and adds the key and the
 * window's bounds. On RocksDB it is also much faster, since only it can cache a window's state.
 *
 * <pre>{@code
 * sampled.windowAll(TumblingEventTimeWindows.of(Duration.ofDays(1)))
 *     .aggregate(new EstimateAggregate<>(Estimator.total(Flight::miles)));
 * }</pre>
 *
 * <p>It works in every kind of window, merging ones too, and its state is bounded. A value that the
 * {@link Estimator} refuses fails the job; leave such records out with {@link Estimator#where}.
 *
 * <p>{@link Variance#DIFFERENCE} takes records in the order in which they reach the window, and is
 * right only if they are an unbroken run of one sampler's output: key the window as the sampler was
 * keyed, and do not use it where event times are out of order by several sampled records. The
 * default, {@link Variance#POISSON}, takes any mix and order.
 *
 * @param <T> the type of the records that were sampled
 */
public final class EstimateAggregate<T>
    implements AggregateFunction<Sampled<T>, WindowSums, WindowEstimate> {
  private static final long serialVersionUID = 1L;

  private final QuestionsAggregate<T> question;

  /**
   * Asks the estimator's question of each window.
   *
   * @throws IllegalArgumentException if it has a rich function, which only {@link Questions} opens
   */
  public EstimateAggregate(Estimator<? super T> estimator) {
    if (new UserFunctions().add(UserFunctions.cleaned(estimator, "estimator")).needOpening()) {
      throw new IllegalArgumentException(
          "The estimator has a rich function, which an AggregateFunction cannot open. Write"
              + " Questions.of(name, estimator).applyTo(windows) instead.");
    }
    question = new QuestionsAggregate<T>(Map.of(WindowSums.UNNAMED, estimator), false);
  }

  @Override
  public WindowSums createAccumulator() {
    return question.createAccumulator();
  }

  @Override
  public WindowSums add(Sampled<T> record, WindowSums window) {
    return question.add(record, window);
  }

  @Override
  public WindowSums merge(WindowSums window, WindowSums other) {
    return question.merge(window, other);
  }

  @Override
  public WindowEstimate getResult(WindowSums window) {
    return question.getResult(window).get(WindowSums.UNNAMED);
  }
}
