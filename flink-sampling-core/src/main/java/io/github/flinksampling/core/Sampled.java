package io.github.flinksampling.core;

import io.github.flinksampling.core.internal.Internal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A selected record with the probability it had of being selected.
 *
 * @param <T> the type of the record
 */
public final class Sampled<T> {
  private final T value;
  private final double probability;

  private Sampled(T value, double probability) {
    if (!(probability > 0 && probability <= 1)) {
      throw new InvalidValueException(
          "The probability of a sampled record must be above 0 and at most 1, but was "
              + probability);
    }
    this.value = value;
    this.probability = probability;
  }

  /**
   * Pairs a record with its inclusion probability.
   *
   * @throws InvalidValueException unless 0 &lt; probability &le; 1
   */
  public static <T> Sampled<T> of(T value, double probability) {
    return new Sampled<>(value, probability);
  }

  /** Joins two stages of sampling: the record, with the product of both probabilities. */
  public static <T> Sampled<T> flatten(Sampled<Sampled<T>> twice) {
    return new Sampled<>(twice.value.value, twice.value.probability * twice.probability);
  }

  /** The record. */
  public T value() {
    return value;
  }

  /** The record's inclusion probability, over all stages of sampling. */
  public double probability() {
    return probability;
  }

  /** How many records this one stands for: 1 / probability. */
  public double weight() {
    return 1 / probability;
  }

  /** For JSON mappers. */
  @Internal
  public T getValue() {
    return value;
  }

  /** For JSON mappers. */
  @Internal
  public double getProbability() {
    return probability;
  }

  /** For JSON mappers. */
  @Internal
  public double getWeight() {
    return weight();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Sampled)) {
      return false;
    }
    Sampled<?> that = (Sampled<?>) other;
    return probability == that.probability && Objects.equals(value, that.value);
  }

  @Override
  public int hashCode() {
    return Objects.hash(value, probability);
  }

  @Override
  public String toString() {
    return value + " (probability " + probability + ")";
  }
}
