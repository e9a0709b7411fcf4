package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.Variance;
import java.util.Objects;
import org.apache.flink.api.common.functions.AggregateFunction;

/**
 * Estimates a total, count, mean or ratio from the sampled records of a window.
 *
 * <pre>{@code
 * sampled.windowAll(TumblingEventTimeWindows.of(Duration.ofDays(1)))
 *     .aggregate(new EstimateAggregate<>(Estimator.total(Flight::miles)));
 * }</pre>
 *
 * <p>It works in every kind of window, merging ones too, and keeps 200 bytes for each. A value that
 * the {@link Estimator} refuses fails the job; leave such records out with {@link Estimator#where}.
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

  private final Estimator<? super T> estimator;

  /** Asks the estimator's question of each window. */
  public EstimateAggregate(Estimator<? super T> estimator) {

    this.estimator = Objects.requireNonNull(estimator, "estimator");
  }

  @Override
  public WindowSums createAccumulator() {
    return new WindowSums(new EstimateAccumulator());
  }

  @Override
  public WindowSums add(Sampled<T> record, WindowSums window) {
    window.sums().add(estimator, record);
    return window;
  }

  @Override
  public WindowSums merge(WindowSums window, WindowSums other) {
    window.sums().merge(other.sums());
    return window;
  }

  @Override
  public WindowEstimate getResult(WindowSums window) {
    return WindowEstimate.of(window.sums().estimate(estimator));
  }
}
