package io.github.flinksampling.core;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A selected record with the probability it had of being selected.
 *
 * @param <T> the type of the record
 */
public final class Sampled<T> {
  /** The record, or a {@link Keyed}: with one more field, Kryo could not read stored samples. */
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

  /** A record that was kept by these hashes of its keys, and perhaps by other stages too. */
  @Internal
  @SuppressWarnings("unchecked") // Only value() and keyDraws() read the field.
  public static <T> Sampled<T> of(T value, double probability, KeyDraws draws) {
    return new Sampled<>(draws.isEmpty() ? value : (T) new Keyed(value, draws), probability);
  }

  /** Joins two stages of sampling: the record, with the product of both probabilities. */
  public static <T> Sampled<T> flatten(Sampled<Sampled<T>> twice) {
    return new Sampled<>(twice.value.value, twice.value.probability * twice.probability);
  }

  /** The record. */
  @SuppressWarnings("unchecked") // A Keyed was given a T.
  public T value() {
    return value instanceof Keyed ? (T) ((Keyed) value).record : value;
  }

  /** The stages that kept this record with its whole key. */
  @Internal
  public KeyDraws keyDraws() {
    return value instanceof Keyed ? ((Keyed) value).draws : KeyDraws.NONE;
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
    return value();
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
    return probability == that.probability
        && Objects.equals(value(), that.value())
        && keyDraws().equals(that.keyDraws());
  }

  @Override
  public int hashCode() {
    return Objects.hash(value(), probability);
  }

  @Override
  public String toString() {
    return value() + " (probability " + probability + ")";
  }

  private static final class Keyed {
    final Object record;
    final KeyDraws draws;

    Keyed(Object record, KeyDraws draws) {
      this.record = record;
      this.draws = draws;
    }
  }
}
