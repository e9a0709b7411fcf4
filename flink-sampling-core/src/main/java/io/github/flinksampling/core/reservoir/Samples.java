package io.github.flinksampling.core.reservoir;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Merges samples into one of n records, such as those of a day's minutes into the day's. They may
 * come from anywhere: windows, files or other jobs.
 *
 * <pre>{@code
 * Sample<Flight> day = Samples.merge(minutes, 1000);
 * }</pre>
 *
 * <p><b>The parts must not overlap.</b> A record that two of them could have held counts twice.
 *
 * <p>If each part was drawn by the weight given here, and has at least n records or all that it
 * saw, the result has the probabilities of one reservoir over everything. Otherwise estimates are
 * still unbiased and their intervals wider: a part that has fewer records than its share keeps them
 * all, and the others fill its places. Parts with fewer than n records in all give a smaller
 * sample.
 *
 * <p>The result is spread evenly over the parts, in their order. It has the sums of their counts
 * and total weights, and each record keeps its {@link Sampled#unit()}. A part that is a plain list,
 * not a {@link Sample}, adds only the number and the weight of its own records.
 *
 * <p>Give each part its own seed, or none. Parts with one seed drop the records at the same places,
 * so their errors add up. Where that shows, the result's estimates are not reliable.
 *
 * @since 0.3.0
 */
public final class Samples {
  private Samples() {}

  /**
   * Merges at equal probabilities, with a seed from {@code SecureRandom}.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000, or one sample is
   *     in the list twice
   */
  public static <T> Sample<T> merge(List<? extends List<Sampled<T>>> parts, int size) {
    return merge(parts, size, Generator.randomSeed());
  }

  /**
   * Merges at equal probabilities. The seed fixes the decisions.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000, or one sample is
   *     in the list twice
   */
  public static <T> Sample<T> merge(List<? extends List<Sampled<T>>> parts, int size, long seed) {
    return merge(parts, size, record -> 1, seed);
  }

  /**
   * Merges in proportion to a weight, with a seed from {@code SecureRandom}.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000, or one sample is
   *     in the list twice
   * @throws InvalidValueException if a weight is negative, not finite or subnormal
   */
  public static <T> Sample<T> merge(
      List<? extends List<Sampled<T>>> parts, int size, Measure<? super T> weight) {
    return merge(parts, size, weight, Generator.randomSeed());
  }

  /**
   * Merges in proportion to a weight. The seed fixes the decisions.
   *
   * @throws IllegalArgumentException if the size is below 1 or above 10,000,000, or one sample is
   *     in the list twice
   * @throws InvalidValueException if a weight is negative, not finite or subnormal
   */
  public static <T> Sample<T> merge(
      List<? extends List<Sampled<T>>> parts, int size, Measure<? super T> weight, long seed) {
    Objects.requireNonNull(weight, "The weight is null");
    refuseRepeats(parts);
    List<Sample<T>> samples = new ArrayList<>();
    parts.forEach(part -> samples.add(asSample(part, weight)));
    long draws = drawsFor(samples, seed);
    ReservoirOfSamples<Sampled<T>> merged =
        new ReservoirOfSamples<>(
            new PivotalReservoir<>(size, Generator.seeded(draws), new Columns<>(0)));
    Set<Long> partsDraws = new HashSet<>();
    boolean inStep = false;
    long records = 0;
    for (Sample<T> part : samples) {
      merged.countPart(part);
      for (Sampled<T> record : part) {
        double mass = Checks.weight(weight.of(record.value())) / record.probability();
        merged.add(record, mass, Held.NO_VARIABLES);
      }
      inStep |= part.draws() != 0 && !partsDraws.add(part.draws());
      records += part.size();
    }
    Sample<Sampled<T>> drawn = merged.sample();
    Sample<T> sample =
        drawn.mapped(drawn.comesFromASample() ? Sampled::flatten : Samples::asOneStage, false);
    return sample.withSuspicion(inStep || sample.isSuspect()).withDraws(records > size ? draws : 0);
  }

  /** Reservoirs and their merge make one reservoir, which earns the intervals of one. */
  private static <T> Sampled<T> asOneStage(Sampled<Sampled<T>> twice) {
    Sampled<T> both = Sampled.flatten(twice);
    return twice.value().stampOrNull() != null
        ? both
        : Sampled.of(both.value(), both.probability(), both.keyDraws());
  }

  /**
   * A plain list does not know what it was drawn from, so it never proves that nothing is missing.
   */
  private static <T> Sample<T> asSample(List<Sampled<T>> part, Measure<? super T> weight) {
    if (part instanceof Sample) {
      return (Sample<T>) part;
    }
    double total = 0;
    for (Sampled<T> record : part) {
      total = Checks.totalWeight(total, Checks.weight(weight.of(record.value())));
    }
    return Sample.of(part, part.size(), total, true);
  }

  private static void refuseRepeats(List<? extends List<?>> parts) {
    Set<List<?>> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (List<?> part : parts) {
      if (!seen.add(Objects.requireNonNull(part, "A part is null")) && !part.isEmpty()) {
        throw new IllegalArgumentException(
            "One sample is in the list twice. Parts must not overlap, or their records count twice");
      }
    }
  }

  /** Unrelated to the draws that chose the parts, even in a merge of merges with one seed. */
  private static long drawsFor(List<? extends Sample<?>> parts, long seed) {
    long mixed = seed;
    for (Sample<?> part : parts) {
      long first = part.isEmpty() ? 0 : Words.of(part.get(0).probability());
      mixed = Generator.combine(Generator.combine(mixed, part.count()), first + part.size());
    }
    return mixed;
  }
}
