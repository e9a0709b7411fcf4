package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.time.Duration;

/**
 * Gives each record a probability, at a rate that aims at a target per period: so many records, or
 * so much of any cost, such as bytes. Use it outside Flink when you know how much you can afford
 * but not how much will come, and pass each probability to a sampler such as {@code Ids}.
 *
 * <p>The rate follows from earlier input and knows nothing of what was selected, so estimates from
 * any sampler fed these probabilities are unbiased. Not thread-safe.
 *
 * <p>A record is charged to the period of its own time, and its probability follows three rules:
 *
 * <ul>
 *   <li>The plan: what is left of the target, over the records that are forecast to come, in
 *       proportion to the weight.
 *   <li>The floor: at least a fifth of the target over the period's records, whatever the weight.
 *   <li>The ceiling: a period spends less than twice the target. One that passes the target draws
 *       on what is left below that, over several times its records, so that it never runs out. The
 *       floor shrinks with that reserve, except for late records, which may thus overspend.
 * </ul>
 *
 * <p>So one {@code Ids} selects at most twice a target of 2 or more records, if times are in order.
 *
 * <p>In a savepoint, its 64-bit words are the format, the target, the period, the plan in use, and
 * then those of {@code MeanWeight}, {@code Costs} and {@code Demand}.
 */
public final class Budget {
  /** No probability is below this part of the one that equal probabilities would have. */
  static final double FLOOR = 0.2;

  private static final double MIN_TARGET = 1e-6;
  private static final double MAX_TARGET = 1e15;
  private static final long FORMAT = -3;

  /** Well above the 2<sup>-62</sup> that samplers resolve, and too small to add up to a record. */
  private static final double MIN_PROBABILITY = 0x1p-52;

  /** The plan may end over the target by this part of it, which keeps its corrections gentle. */
  private static final double CUSHION = 0.05;

  /** The same where records are late, and forecasts rougher. */
  private static final double CUSHION_IN_DISORDER = 0.15;

  /** The part of the ceiling that is not held back for the reserve. */
  private static final double PLANNABLE = 0.8;

  /** The reserve is spread over so many times the period's records. */
  private static final double RESERVE_SPREAD = 4;

  /** To save time, a plan serves for up to this part of the records so far, and of the target. */
  private static final double REUSE_WITHIN = 0.02;

  private static final int MOST_REUSES = 32;

  private static final int FEWEST_STEERED = 4;

  final Demand demand;
  final MeanWeight weights = new MeanWeight();
  private final Costs costs = new Costs();
  private final double target;
  private final double ceiling;

  /** The plan: the probability of a record of the mean weight. */
  double rate = 1;

  double floor = MIN_PROBABILITY;

  /** The records that the period is forecast to have in all. */
  double total = 1;

  private int reuses;

  // Of the record at hand.
  double meanCost = 1;
  private double overspent;

  /** Spares a budget of records the reading of its costs. */
  private boolean sameCosts;

  /**
   * A budget of {@code target} per period: so many records, unless they are given a cost. Periods
   * are aligned to time 0.
   *
   * @throws IllegalArgumentException unless the target is between 10<sup>-6</sup> and
   *     10<sup>15</sup> and the period between 1 ms and 365,000 days
   */
  public Budget(double target, Duration period) {
    demand = new Demand(Checks.millis("The period", period));
    if (!(target >= MIN_TARGET && target <= MAX_TARGET)) {
      throw new IllegalArgumentException(
          "The target must be between 1e-6 and 1e15 per period, but was " + target);
    }
    this.target = target;
    // IDS can select two records more than a period's sum of probabilities.
    ceiling = Math.max(1.5 * target, 2 * target - 2);
  }

  /**
   * The probability of the next record, which is 0 only for the weight 0.
   *
   * @param time in milliseconds, in any order
   * @param weight the record's size; 1 for equal probabilities
   * @throws InvalidValueException if the weight is negative or not finite
   */
  public double probabilityOf(long time, double weight) {
    return probabilityOf(time, weight, 1);
  }

  /**
   * The same for a target in another unit than records.
   *
   * @param cost what the record spends of the target if it is kept, such as its bytes. It does not
   *     make the record more or less likely than its neighbours
   * @throws InvalidValueException if the weight or the cost is negative or not finite
   * @since 0.3.0
   */
  public double probabilityOf(long time, double weight, double cost) {
    if (!arrive(time, weight, cost)) {
      return 0;
    }
    double size = weights.add(weight, rate);
    return charge(rate == 1 ? 1 : rate * size, cost);
  }

  /** Counts a record and brings the plan up to date. One of weight 0 leaves no trace. */
  boolean arrive(long time, double weight, double cost) {
    Checks.cost(cost);
    overspent = 0;
    if (Checks.weight(weight) == 0) {
      return false;
    }
    double held = Math.min(cost, MeanCost.MOST);
    long round = demand.round();
    sameCosts = (sameCosts && held == meanCost) || costs.areAll(held);
    meanCost = sameCosts ? held : costs.meanOr(held);
    boolean moved = demand.arrive(time, target / meanCost / 2);
    if (demand.round() != round) {
      weights.renew();
      costs.renew();
      sameCosts = costs.areAll(held);
      meanCost = costs.meanOr(held);
    }
    if (moved || --reuses < 0) {
      double affordable = target / meanCost;
      plan(affordable, costs.atFloorOr(held));
      double little = REUSE_WITHIN * Math.min(demand.ledger().count(), affordable / rate);
      reuses = rate == 1 ? 0 : (int) Math.min(MOST_REUSES, little);
    }
    return true;
  }

  private void plan(double affordable, double costAtFloor) {
    double count = demand.ledger().count();
    double spent = demand.ledger().spent;
    double toCome = demand.toCome();
    double room = Math.max(0, ceiling - spent);
    total = count + toCome;
    if (costs.isSwinging() && !demand.isDisorderly()) {
      count = costs.inRecords();
      toCome = Math.max(0, total - count);
      total = Math.max(total, count);
    }
    double forFloor = demand.isLate() ? target : Math.min(target, room);
    floor = asProbability(FLOOR * forFloor / total * (meanCost / costAtFloor));
    if (demand.expected() <= affordable && count <= affordable && hasRoomForCertain()) {
      rate = 1;
      return;
    }
    double part = demand.isDisorderly() ? CUSHION_IN_DISORDER : CUSHION;
    double cushion = Math.min(part * target + meanCost, target / 4);
    double left = Math.min(target + cushion, PLANNABLE * ceiling) - spent;
    double planned = left / (1 + toCome + total * (cushion / target));
    if (demand.isDisorderly()) {
      // More may yet come than is forecast, so what is left is not all for these records.
      planned = Math.min(planned, (target + 2 * cushion) / total);
    }
    // The pace of an even burst tells its size, so little of the reserve need be held back.
    boolean evenBurst = total > Forecast.BURST * demand.expected() && demand.isEvenSoFar();
    double spread = evenBurst ? total / 2 + toCome : RESERVE_SPREAD * total;
    rate = Math.max(floor, asProbability(Math.max(planned, room / spread)));
  }

  private double asProbability(double spendingPerRecord) {
    return Math.max(MIN_PROBABILITY, Math.min(1, spendingPerRecord / meanCost));
  }

  boolean hasRoomForCertain() {
    return demand.ledger().spent + meanCost <= PLANNABLE * ceiling;
  }

  /** Books the probability that comes nearest to the wanted one, and returns it. */
  double charge(double wanted, double recordCost) {
    Ledger ledger = demand.ledger();
    double probability = Math.max(floor, Math.min(wanted, mostAllowed(ledger.spent)));
    double cost = Math.min(recordCost, MeanCost.MOST);
    double spending = probability * cost;
    if (ledger.spent + spending > target) {
      overspent = Math.min(spending, ledger.spent + spending - target);
    }
    if (cost > meanCost) {
      // Booked in full, one huge record would use up the reserve and starve all the others.
      double bookable = (PLANNABLE * ceiling - ledger.spent) / 3;
      spending = Math.min(spending, Math.max(probability * meanCost, bookable));
    }
    ledger.spent += spending;
    if (!sameCosts) {
      costs.add(cost, probability / rate, total);
    }
    return probability;
  }

  /** Upholds the ceiling, and keeps the last of the reserve from heavy records and rare groups. */
  private double mostAllowed(double spent) {
    if (spent + meanCost <= target) {
      return 1;
    }
    double room = ceiling - spent;
    double spare = room - (1 - PLANNABLE) * ceiling / 2;
    return asProbability(
        Math.max(target - spent, Math.min(room / 3, Math.max(spare / 3, rate * meanCost))));
  }

  /**
   * Internal: how much of the last record's probability times cost lay past its period's target.
   */
  @Internal
  public double overspent() {
    return overspent;
  }

  /** Internal: whether the target, at the costs so far, is too small to be steered to. */
  @Internal
  public boolean isTooSmall() {
    return target < FEWEST_STEERED * meanCost;
  }

  /** Internal: the warning for that, up to the cure, where a target is split between subtasks. */
  @Internal
  public static String tooSmall(long target, int subtasks) {
    return "A budget of "
        + target
        + " is split between "
        + subtasks
        + " subtasks, and each part pays for fewer than "
        + FEWEST_STEERED
        + " records a period. Subtasks do not lend to each other, so far less than the target may"
        + " be kept, even of input that would fit.";
  }

  /** Internal: the length of {@link #save()}. */
  @Internal
  public int words() {
    return 7 + MeanWeight.WORDS + Costs.WORDS + demand.words();
  }

  /** Internal: the state, for {@link #resume}. */
  @Internal
  public long[] save() {
    return save(0).array();
  }

  /** The state, with room for so many more words. */
  LongBuffer save(int moreWords) {
    LongBuffer out = LongBuffer.allocate(words() + moreWords);
    out.put(FORMAT).put(Words.of(target)).put(demand.ledgers.periodMillis);
    out.put(Words.of(rate)).put(Words.of(floor)).put(Words.of(total)).put(reuses);
    weights.save(out);
    costs.save(out);
    demand.save(out);
    return out;
  }

  /**
   * Internal: continues a saved budget. If its target or period was another, starts afresh, which
   * depends on no decision and so leaves estimates unbiased.
   */
  @Internal
  public static Budget resume(double target, Duration period, long[] saved) {
    Budget budget = new Budget(target, period);
    Words words = new Words(saved);
    if (EarlierFormats.hold(saved)) {
      EarlierFormats.restore(saved, budget, false);
    } else if (budget.restore(words)) {
      words.end();
    }
    return budget;
  }

  /** Fills a new budget, unless the saved one had another target or period. */
  boolean restore(Words words) {
    words.nextLong("the budget's format", FORMAT, FORMAT);
    if (!hasSettings(words)) {
      return false;
    }
    rate = words.nextDouble("the rate", MIN_PROBABILITY, 1);
    floor = words.nextDouble("the floor", MIN_PROBABILITY, rate);
    total = words.nextDouble("the period's forecast", 1, Double.MAX_VALUE);
    reuses = words.nextInt("the plan's reuses", 0, MOST_REUSES);
    weights.restore(words);
    costs.restore(words);
    demand.restore(words);
    return true;
  }

  boolean hasSettings(Words words) {
    double savedTarget = words.nextDouble("the target", MIN_TARGET, MAX_TARGET);
    long savedPeriod = words.nextLong("the period", 1, Long.MAX_VALUE);
    return savedTarget == target && savedPeriod == demand.ledgers.periodMillis;
  }

  double target() {
    return target;
  }
}
