package io.github.flinksampling.core;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Stamp;
import java.beans.ConstructorProperties;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A selected record with the probability it had of being selected. Keep the two together: every
 * estimate needs both. Immutable, if the record is.
 *
 * @param <T> the type of the record
 */
public final class Sampled<T> {
  /** The record, {@link Keyed} or {@link Stamped}: Kryo could not read samples of fewer fields. */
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

  /** For Jackson, which reads this annotation. The weight follows from the probability. */
  @ConstructorProperties({"value", "probability", "weight", "unit"})
  @SuppressWarnings({"UnusedMethod", "UnusedVariable"})
  private Sampled(T value, double probability, double weight, @Nullable String unit) {
    Sampled<T> read = of(value, probability, unit == null ? "" : unit).ofUnknownStages();
    this.value = read.value;
    this.probability = read.probability;
  }

  /**
   * Pairs a record with its inclusion probability. To change the record of a sample, use {@link
   * #withValue}, which loses nothing.
   *
   * @throws InvalidValueException unless 0 &lt; probability &le; 1
   */
  public static <T> Sampled<T> of(T value, double probability) {
    return new Sampled<>(value, probability);
  }

  /**
   * Internal: a record that was kept by these hashes of its keys, and perhaps by other stages too.
   */
  @Internal
  @SuppressWarnings("unchecked") // Only value() and keyDraws() read the field.
  public static <T> Sampled<T> of(T value, double probability, KeyDraws draws) {
    return new Sampled<>(draws.isEmpty() ? value : (T) new Keyed(value, draws), probability);
  }

  /**
   * Rebuilds a record of a sample that was stored or sent with its {@link #unit()}.
   *
   * @throws InvalidValueException unless 0 &lt; probability &le; 1 and the unit can belong to it
   * @since 0.2.0
   */
  public static <T> Sampled<T> of(T value, double probability, String unit) {
    KeyDraws draws = KeyDraws.parse(unit);
    // A spreadsheet keeps only 15 digits of a probability.
    boolean ofUnitAlone =
        !draws.isEmpty() && Math.abs(probability / draws.probability() - 1) < 1e-13;
    Sampled<T> record = of(value, ofUnitAlone ? draws.probability() : probability, draws);
    if (record.probability > draws.probability()) {
      throw new InvalidValueException(
          "A record's probability cannot exceed its unit's, but was "
              + probability
              + ". If it was rounded, store it as a double.");
    }
    return record;
  }

  /**
   * Joins two stages of sampling into one: the record, with the product of both probabilities. If
   * both kept it by the same hash of a key, the smaller probability counts instead.
   */
  public static <T> Sampled<T> flatten(Sampled<Sampled<T>> twice) {
    Sampled<T> first = twice.value();
    KeyDraws draws = first.keyDraws().and(twice.keyDraws());
    double others = first.probabilityGivenKeys() * twice.probabilityGivenKeys();
    // A unit accounts for its own stage, so only two stages of single records need the stamp.
    boolean stamped =
        first.stampOrNull() != null
            || (first.probabilityGivenKeys() < 1 && twice.keyDraws().isEmpty());
    return of(first.value(), others * draws.probability(), draws)
        .withStamp(stamped ? Stamp.OF_LATER_STAGE : null);
  }

  /**
   * Internal: a record that a stage kept with this probability, after earlier ones had kept it with
   * the prior and these draws.
   */
  @Internal
  public static <T> Sampled<T> after(double prior, KeyDraws draws, T value, double probability) {
    return of(value, probability * prior, draws)
        .withStamp(prior < draws.probability() ? Stamp.OF_LATER_STAGE : null);
  }

  /** Internal: this record as read from a form without stamps, which may hide a second stage. */
  @Internal
  public Sampled<T> ofUnknownStages() {
    return after(probability, keyDraws(), value(), 1);
  }

  private double probabilityGivenKeys() {
    return probability / keyDraws().probability();
  }

  /**
   * Another record in this one's place, with its probability, its {@link #unit()} and its {@link
   * #stamp()}.
   *
   * @since 0.2.0
   */
  public <R> Sampled<R> withValue(R changed) {
    return of(changed, probability, keyDraws()).withStamp(stampOrNull());
  }

  /**
   * A short text that says whether the record was dealt, or passed one stage of sampling or more. A
   * record that the library reads back without it counts as having passed more. Store it only if
   * you will ask for a narrower interval later, by {@code withVariance} or {@code stratifiedBy}. No
   * other result depends on it, nor does {@link #equals}.
   *
   * @since 0.3.0
   */
  public String stamp() {
    return Objects.requireNonNullElse(stampOrNull(), Stamp.textOfOneStage(probability)).toString();
  }

  /**
   * This record with the {@link #stamp()} that it was stored with, in place of its own. If that is
   * empty, or was written for another probability, the record narrows no interval.
   *
   * @throws InvalidValueException if the text is no stamp
   * @since 0.3.0
   */
  public Sampled<T> withStamp(String stamp) {
    Sampled<T> bare = new Sampled<>(unstamped(), probability);
    if (stamp.equals(bare.stamp())) {
      return bare;
    }
    boolean saysNothing = stamp.isEmpty() || Stamp.TEXT_OF_ONE_STAGE.matcher(stamp).matches();
    return bare.ofUnknownStages().withStamp(saysNothing ? null : Stamp.parse(stamp));
  }

  /** Internal: a record that was kept with a whole key takes no dealer's stamp. */
  @Internal
  @SuppressWarnings("unchecked") // Only value() and stampOrNull() read the field.
  public Sampled<T> withStamp(@Nullable Stamp stamp) {
    return stamp == null || (unstamped() instanceof Keyed && stamp.isADealers())
        ? this
        : new Sampled<>((T) new Stamped(unstamped(), stamp), probability);
  }

  /** Internal: the stamp of a dealer or a later stage. */
  @Internal
  public @Nullable Stamp stampOrNull() {
    return value instanceof Stamped ? ((Stamped) value).stamp : null;
  }

  /**
   * The record's unit: a text that names, by their hashes, the keys that it was kept whole with. It
   * is empty if no stage kept whole keys. Without it intervals are too narrow, and a later stage by
   * the same key is wrong. So store it beside the probability, and read both back with {@link
   * #of(Object, double, String)}.
   *
   * @since 0.2.0
   */
  public String unit() {
    return keyDraws().toString();
  }

  /** The record. */
  @SuppressWarnings("unchecked") // A Keyed was given a T.
  public T value() {
    T held = unstamped();
    return held instanceof Keyed ? (T) ((Keyed) held).record : held;
  }

  @SuppressWarnings("unchecked") // A Stamped was given what the field held.
  private T unstamped() {
    return value instanceof Stamped ? (T) ((Stamped) value).record : value;
  }

  /** Internal: the stages that kept this record with its whole key. */
  @Internal
  public KeyDraws keyDraws() {
    T held = unstamped();
    return held instanceof Keyed ? ((Keyed) held).draws : KeyDraws.NONE;
  }

  /** The record's inclusion probability, over all stages of sampling. */
  public double probability() {
    return probability;
  }

  /**
   * The expansion factor, 1 / probability: how many records this one stands for. Multiply a value
   * by it to estimate a total. It is not the weight (size) that the record was sampled by.
   */
  public double weight() {
    return 1 / probability;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public T getValue() {
    return value();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public double getProbability() {
    return probability;
  }

  /** Internal: for JSON mappers. */
  @Internal
  public double getWeight() {
    return weight();
  }

  /** Internal: for JSON mappers. */
  @Internal
  public String getUnit() {
    return unit();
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

  private static final class Stamped {
    final Object record;
    final Stamp stamp;

    Stamped(Object record, Stamp stamp) {
      this.record = record;
      this.stamp = stamp;
    }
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
