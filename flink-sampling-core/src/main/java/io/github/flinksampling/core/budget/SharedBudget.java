package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;
import java.time.Duration;

/**
 * One {@link Budget} shared between groups, so that rare groups are not crowded out: a group below
 * its fair share is kept whole, and the others split the rest equally. The fair share is the level
 * at which the groups, each cut to it, add up to the target. The budget's floor comes first, so a
 * very busy group gets more than that. Not thread-safe.
 *
 * <p>Each group's size is forecast as the stream's is, and a record asks for the previous period's
 * fair share over that size. The budget scales what is asked to its rate. Memory is bounded: beyond
 * 4,096 groups, the rarest are forgotten and count as new when they return. The target, the floor,
 * the ceiling and unbiasedness do not depend on that.
 *
 * <p>In a savepoint, its 64-bit words are those of the {@link Budget}, then of {@code
 * GroupTallies}.
 */
public final class SharedBudget {
  /** Groups are kept whole up to so many fair shares, since the share varies between periods. */
  private static final double WHOLE_UP_TO = 1.1;

  /** That the requests add up to the target counts as much as this part of a period's evidence. */
  private static final double TRUST_IN_SHARE = 0.2;

  private final Budget budget;
  private final GroupTallies groups = new GroupTallies();

  /**
   * A budget of {@code target} per period for all groups together: so many records, unless they are
   * given a cost. Periods are aligned to time 0.
   *
   * @throws IllegalArgumentException unless the target is between 10<sup>-6</sup> and
   *     10<sup>15</sup> and the period between 1 ms and 365,000 days
   */
  public SharedBudget(double target, Duration period) {
    budget = new Budget(target, period);
  }

  /**
   * The probability of the next record, which is 0 only for the weight 0.
   *
   * @param time in milliseconds, in any order
   * @param group any number that tells the group from others, such as a 64-bit hash of its name
   * @param weight the record's size within its group; 1 for equal probabilities
   * @throws InvalidValueException if the weight is negative or not finite
   */
  public double probabilityOf(long time, long group, double weight) {
    return probabilityOf(time, group, weight, 1);
  }

  /**
   * The same for a target in another unit than records. The groups' shares are in that unit too.
   *
   * @param cost what the record spends of the target if it is kept, such as its bytes
   * @throws InvalidValueException if the weight or the cost is negative or not finite
   * @since 0.3.0
   */
  public double probabilityOf(long time, long group, double weight, double cost) {
    Demand demand = budget.demand;
    long round = demand.round();
    double roundCount = demand.roundCount();
    if (!budget.arrive(time, weight, cost)) {
      return 0;
    }
    if (demand.round() != round) {
      groups.renew(budget.target(), roundCount);
    }
    double rate = budget.rate;
    double total = budget.total;
    double count = demand.roundCount();
    double elapsed = demand.roundElapsed(total);
    GroupTally tally = groups.of(group);
    tally.arrivals.add(elapsed);
    double size = tally.size(elapsed, Math.max(1, total / count));
    double groupCost = tally.costs.or(Math.min(cost, MeanCost.MOST));
    tally.costs.add(Math.min(cost, MeanCost.MOST), 1, size);
    // In records, from here on.
    double share = groups.share / groupCost;
    double inGroup = tally.weights.add(weight, share > 0 ? share / size : rate);
    double partOfGroup = Math.min(1, inGroup / size);
    if (share == 0) {
      double overMean = budget.weights.add(total * partOfGroup, rate);
      return budget.charge(rate == 1 ? 1 : rate * overMean, cost);
    }
    // Weights play no part in a group that fits, or its light records would be dropped.
    boolean fits = tally.mayFit(WHOLE_UP_TO * share, size, groups.rounds);
    double asked = share * partOfGroup;
    // Over the probability that all could have, the mean of these is 1 while the share is right.
    double equal = Math.min(1, budget.target() / (total * budget.meanCost));
    double granted = fits ? 1 : Math.max(budget.floor, Math.min(1, asked));
    double mean = budget.weights.addInFull(granted / equal);
    double trust = TRUST_IN_SHARE * total;
    double overMean = asked / equal * (count + trust) / (count * mean + trust);
    boolean certain = rate == 1 || (fits && budget.hasRoomForCertain());
    return budget.charge(certain ? 1 : rate * overMean, cost);
  }

  /** Internal: as {@link Budget#overspent()}. */
  @Internal
  public double overspent() {
    return budget.overspent();
  }

  /** Internal: as {@link Budget#isTooSmall()}. */
  @Internal
  public boolean isTooSmall() {
    return budget.isTooSmall();
  }

  /** Internal: the state, for {@link #resume}. */
  @Internal
  public long[] save() {
    LongBuffer out = budget.save(groups.words());
    groups.save(out);
    return out.array();
  }

  /** Internal: continues a saved budget, or starts afresh if its target or period was another. */
  @Internal
  public static SharedBudget resume(double target, Duration period, long[] saved) {
    SharedBudget shared = new SharedBudget(target, period);
    Words words = new Words(saved);
    if (EarlierFormats.hold(saved)) {
      EarlierFormats.restore(saved, shared.budget, true);
    } else if (shared.budget.restore(words)) {
      shared.groups.restore(words, target);
      words.end();
    }
    return shared;
  }
}
