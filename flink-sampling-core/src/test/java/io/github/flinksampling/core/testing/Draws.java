package io.github.flinksampling.core.testing;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.deferred.DeferredSampler;
import io.github.flinksampling.core.deferred.StoredSampler;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.reservoir.Reservoir;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import java.util.ArrayList;
import java.util.List;

/** Runs a sampler over the units 0, 1, 2, ... of a small population. */
public final class Draws {
  private Draws() {}

  public static List<Sampled<Integer>> of(ImmediateSampler sampler, double... probabilities) {
    List<Sampled<Integer>> sample = new ArrayList<>();
    for (int unit = 0; unit < probabilities.length; unit++) {
      if (sampler.offer(probabilities[unit])) {
        sample.add(Sampled.of(unit, probabilities[unit]));
      }
    }
    return sample;
  }

  public static List<Sampled<Integer>> of(
      DeferredSampler<Integer> sampler, double... probabilities) {
    List<Sampled<Integer>> sample = new ArrayList<>();
    for (int unit = 0; unit < probabilities.length; unit++) {
      sampler.offer(unit, probabilities[unit], sample::add);
    }
    sampler.flush(sample::add);
    return sample;
  }

  public static Sample<Integer> of(Reservoir<Integer> reservoir, double... weights) {
    return fill(reservoir, weights, 0, weights.length).sample();
  }

  /** Adds the units {@code from} to {@code to - 1}. */
  public static Reservoir<Integer> fill(
      Reservoir<Integer> reservoir, double[] weights, int from, int to) {
    for (int unit = from; unit < to; unit++) {
      reservoir.add(unit, weights[unit]);
    }
    return reservoir;
  }

  public static List<Sampled<Integer>> of(StoredSampler<Integer> sampler, double... probabilities) {
    List<Sampled<Integer>> sample = new ArrayList<>();
    for (int unit = 0; unit < probabilities.length; unit++) {
      sampler.offer(unit, probabilities[unit], Held.NO_VARIABLES, sample::add);
    }
    sampler.flush(sample::add);
    return sample;
  }

  public static StoredReservoir<Integer> fill(
      StoredReservoir<Integer> reservoir, double[] weights, int from, int to) {
    for (int unit = from; unit < to; unit++) {
      reservoir.add(unit, weights[unit], Held.NO_VARIABLES);
    }
    return reservoir;
  }
}
