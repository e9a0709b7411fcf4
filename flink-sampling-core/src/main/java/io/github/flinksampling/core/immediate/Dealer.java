package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.core.internal.dealing.Columns;
import io.github.flinksampling.core.internal.dealing.DealingRate;
import io.github.flinksampling.core.internal.dealing.Fingerprints;
import io.github.flinksampling.core.internal.dealing.Hands;
import io.github.flinksampling.core.internal.dealing.Scales;
import io.github.flinksampling.core.internal.dealing.SlotTable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Draws one sample whose count and totals are nearly exact in every group of several columns, and
 * over any range of time. It decides on each record as it arrives, with an exact probability.
 *
 * <pre>{@code
 * Dealer<Flight> dealer = Dealer.atRate(0.01, by, measures);
 * dealer.offer(flight).ifPresent(sample::add);
 * }</pre>
 *
 * <p>It keeps the totals of 48 samples, the <i>hands</i>, and deals a record to those that most
 * lack its like. One hand, drawn at the start, is the real sample. The dealing never looks at
 * which, so a record's chance is its share of the hands. And all hands end up alike, so each is
 * close to the truth. Ask for the intervals that show this with {@code Variance.DEALT}.
 *
 * <p>It takes at most 8 dimensions and 8 measures. A record's time grows with their product, and
 * with its probability. Memory is bounded: 4,096 values of each dimension are balanced at one time,
 * the most frequent ones. Not thread-safe.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
public final class Dealer<T> {
  private static final long FORMAT = 1;
  private static final int UNDRAWN = -1;

  /** What has been learnt of the measures loses half its say over so many rows of the sample. */
  private static final double ROWS_BETWEEN_FADES = 1000;

  /** Keeps a record's size over its probability finite. */
  private static final double MOST_EXPANSION = 1e60;

  private final DealingRate<T> rate;
  private final Columns<T> columns;
  private final Scales scales;
  private final Hands hands;
  private Generator random;
  private Ids rounding;
  private int mine;
  private double rowsSinceFade;

  /** Of the record at hand. */
  private double probability;

  /** Internal: a dealer that has seen no record. */
  @Internal
  public Dealer(
      DealingRate<T> rate,
      Dimensions<? super T> by,
      BalancingVariables<? super T> measures,
      long seed) {
    this(rate, by, measures, seed, SlotTable.MOST_SLOTS);
  }

  Dealer(
      DealingRate<T> rate,
      Dimensions<? super T> by,
      BalancingVariables<? super T> measures,
      long seed,
      int mostSlots) {
    this.rate = rate;
    columns = new Columns<>(by, checked(measures));
    scales = new Scales(columns.values.length);
    hands = new Hands(columns.groups.length, columns.values.length, mostSlots);
    start(Generator.seeded(seed));
  }

  @Initializer
  private void start(Generator draws) {
    random = draws;
    rounding = new Ids(random.nextLong());
    mine = UNDRAWN;
  }

  /**
   * The first uncertain record goes into the seed. Otherwise runs with one seed would name their
   * slots alike, so that their stamps clash, and two stages would have the same real hand.
   */
  private void drawHand(long millis) {
    long first = Fingerprints.of(List.of(millis, columns.groups, columns.values, rowsSinceFade));
    start(Generator.seeded(Generator.combine(random.nextLong(), first)));
    mine = (int) random.nextBelow(Hands.HANDS);
  }

  /**
   * Keeps the share {@code rate} of the records, such as 0.01. Records with large measures are kept
   * more often, but none has less than three quarters of the rate.
   *
   * @throws IllegalArgumentException unless 0 &le; rate &le; 1, or past 8 measures
   */
  public static <T> Dealer<T> atRate(
      double rate, Dimensions<T> by, BalancingVariables<? super T> measures) {
    return atRate(rate, by, measures, Generator.randomSeed());
  }

  /** The same, with a seed that fixes the draws. */
  public static <T> Dealer<T> atRate(
      double rate, Dimensions<T> by, BalancingVariables<? super T> measures, long seed) {
    Checks.probability(rate);
    return new Dealer<>(DealingRate.around(record -> rate), by, measures, seed);
  }

  /**
   * Gives each record your own probability.
   *
   * @throws IllegalArgumentException past 8 measures
   */
  public static <T> Dealer<T> of(
      Inclusion<T> inclusion, Dimensions<T> by, BalancingVariables<? super T> measures) {
    return of(inclusion, by, measures, Generator.randomSeed());
  }

  /** The same, with a seed that fixes the draws. */
  public static <T> Dealer<T> of(
      Inclusion<T> inclusion, Dimensions<T> by, BalancingVariables<? super T> measures, long seed) {
    return new Dealer<>(DealingRate.exactly(inclusion), by, measures, seed);
  }

  /**
   * Keeps about {@code target} records per period, as a {@link Budget} does, and favours large
   * measures as {@link #atRate} does. Offer each record with its time.
   *
   * @throws IllegalArgumentException for what a budget refuses, or past 8 measures
   */
  public static <T> Dealer<T> withinBudget(
      long target, Duration period, Dimensions<T> by, BalancingVariables<? super T> measures) {
    return withinBudget(target, period, by, measures, Generator.randomSeed());
  }

  /** The same, with a seed that fixes the draws. */
  public static <T> Dealer<T> withinBudget(
      long target,
      Duration period,
      Dimensions<T> by,
      BalancingVariables<? super T> measures,
      long seed) {
    return new Dealer<>(
        DealingRate.within(new Budget((double) target, period)), by, measures, seed);
  }

  /**
   * Decides on a record of a stream that is in the order of time.
   *
   * @throws InvalidValueException if a measure is not finite, or a probability not from 0 to 1. The
   *     dealer is then unchanged
   * @throws IllegalStateException for a budget, which needs the time
   */
  public Optional<Sampled<T>> offer(T record) {
    if (rate.needsTime()) {
      throw new IllegalStateException("A budget needs each record's time: offer(record, millis)");
    }
    return offer(record, 0);
  }

  /**
   * Decides on a record whose time, in milliseconds, may be out of order.
   *
   * @throws InvalidValueException as {@link #offer(Object)} does
   */
  public Optional<Sampled<T>> offer(T record, long millis) {
    return Optional.ofNullable(offer(record, millis, 1, KeyDraws.NONE));
  }

  /** Internal: decides on a record that earlier stages kept. Null if it is dropped. */
  @Internal
  public @Nullable Sampled<T> offer(T record, long millis, double prior, KeyDraws draws) {
    columns.read(record);

    // 1. Probability.
    double given = rate.givenTo(record);
    probability = probabilityOf(given, millis, prior);
    if (probability == 1) {
      return Sampled.after(prior, draws, record, 1);
    }
    if (mine == UNDRAWN && probability > 0) {
      drawHand(millis);
    }

    // 2. Tickets: the probability in 192ths, rounded up or down without bias or drift.
    double owed = probability * Hands.TICKETS;
    int tickets = (int) owed + (rounding.offer(owed - (int) owed) ? 1 : 0);
    if (tickets == 0) {
      return null;
    }

    // 3. Metric: what it means to be like this record.
    double rows = owed < 1 ? 1.0 / Hands.TICKETS : probability;
    hands.weigh(columns.values, scales, rows, random);

    // 4. Slots: one for time, and one for the record's group in each dimension.
    hands.locate(
        columns.groups, millis, scales.size() * expansion(prior * probability), rows, random);

    // 5. Halve the tickets, to a number of hands.
    int count = hands.halve(tickets, random);

    // 6. Deal. Only this comparison may look at the real hand.
    double turn = Double.isNaN(given) ? 1 : expansion(given);
    boolean kept = count > 0 && (hands.deal(count, turn, random) >>> mine & 1) == 1;
    return kept ? stamped(Sampled.of(record, prior * probability, draws), prior) : null;
  }

  private double probabilityOf(double given, long millis, double prior) {
    if (given == 0 || given == 1) {
      return given;
    }
    if (rowsSinceFade >= ROWS_BETWEEN_FADES) {
      rowsSinceFade = 0;
      scales.fade();
      rate.fade();
      hands.fade();
    }
    scales.add(columns.values);
    if (scales.unitsChanged()) {
      hands.clear();
    }
    double weighed = rate.probabilityOf(given, scales, expansion(prior), millis);
    rowsSinceFade += weighed;
    return weighed;
  }

  private static double expansion(double probability) {
    return probability * MOST_EXPANSION < 1 ? MOST_EXPANSION : 1 / probability;
  }

  /** The hands know nothing of the rounding of tickets, nor of earlier stages. */
  private Sampled<T> stamped(Sampled<T> kept, double prior) {
    if (!kept.keyDraws().isEmpty() || !Arrays.stream(columns.values).allMatch(Scales::isBalanced)) {
      return kept;
    }
    double part = probability * Hands.TICKETS % 1;
    double ofRounding = part * (1 - part) / (probability * Hands.TICKETS * Hands.TICKETS);
    double[] terms =
        Arrays.stream(columns.values).map(value -> value / kept.probability()).toArray();
    return kept.withStamp(
        hands.stamp(ofRounding + probability * (1 - prior), columns.valueNames, terms, scales));
  }

  /** Internal: how often a value of a dimension has lost its slot to another. */
  @Internal
  public long evictions() {
    return hands.evictions();
  }

  /** Internal: what this stage gave the last record. */
  @Internal
  public double lastProbability() {
    return probability;
  }

  /** Internal: the measures, unless they are too many. */
  @Internal
  public static <T> BalancingVariables<T> checked(BalancingVariables<T> measures) {
    int count = measures.names().size();
    Checks.inRange("The number of measures to deal", count, 0, Limits.MAX_DEALT_MEASURES);
    return measures;
  }

  /**
   * Internal: the state, but for a budget's. The words are the format; the generator; a hash of the
   * names of the dimensions and measures; the real hand; the rows since the last fade; then those
   * of the rounding, the scales, the rate and the hands.
   */
  @Internal
  public long[] save() {
    LongStream.Builder out =
        LongStream.builder().add(FORMAT).add(random.state()).add(columns.names);
    out.add(mine).add(Words.of(rowsSinceFade));
    Arrays.stream(rounding.save()).forEach(out);
    scales.save(out);
    rate.save(out);
    hands.save(out);
    return out.build().toArray();
  }

  /** Internal: makes a new dealer go on from these words, or afresh if they have other names. */
  @Internal
  public Dealer<T> resume(long[] saved) {
    Words words = new Words(saved);
    words.nextLong("the dealer's format", FORMAT, FORMAT);
    random = words.nextGenerator();
    if (words.nextWord() != columns.names) {
      start(random);
      return this;
    }
    mine = words.nextInt("the real hand", UNDRAWN, Hands.HANDS - 1);
    rowsSinceFade = words.nextDouble("the rows since the last fade", 0, ROWS_BETWEEN_FADES + 1);
    rounding = new Ids(new long[] {words.nextWord(), words.nextWord(), words.nextWord()});
    scales.restore(words);
    rate.restore(words);
    hands.restore(words);
    words.end();
    return this;
  }
}
