package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Answers one question for every group in one pass, as {@code estimator.where(..)} would for each.
 * Work per record does not grow with the number of groups. The estimator must not be calibrated.
 *
 * @param <T> the type of the records
 */
@Internal
public final class GroupEstimates<T> {
  /** The most strata, keys or values that one group keeps apart. */
  private static final int LIMIT = 100_000;

  /** The difference estimator looks two records back, so a longer gap is the same to it. */
  private static final int LONGEST_VISIBLE_GAP = 2;

  private final Estimator<T> estimator;
  private final Map<String, Group> groups = new LinkedHashMap<>();
  private final Strata allStrata = new Strata(Terms.FIXED, LIMIT);
  private long uncertainRecords;
  private double largestUncertainProbability;

  public GroupEstimates(Estimator<T> estimator) {
    this.estimator = estimator;
  }

  /** Makes a group appear in the result even if it has no record. */
  public void declare(String name) {
    groupOf(name);
  }

  public void add(String name, Sampled<? extends T> record) {
    Group group = groupOf(name);
    addGap(group);
    group.accumulator.add(estimator, record);
    if (record.probability() < 1) {
      uncertainRecords++;
      largestUncertainProbability = Math.max(largestUncertainProbability, record.probability());
    }
    group.uncertainRecordsAtLastMember = uncertainRecords;
    double missed = record.keyDraws().probability() - record.probability();
    if (estimator.isStratified() && missed > 0) {
      allStrata.add(estimator.stratumOf(record.value()), missed, new double[Terms.FIXED], 0);
    }
  }

  /** Hands over the groups in the order of their first records. */
  public void forEach(BiConsumer<String, Estimate> action) {
    groups.forEach(
        (name, group) -> {
          addGap(group);
          if (group.accumulator instanceof Sums) {
            ((Sums) group.accumulator).strata.completeFrom(allStrata);
          }
          action.accept(name, group.accumulator.estimate(estimator));
        });
  }

  private Group groupOf(String name) {
    return groups.computeIfAbsent(name, unused -> new Group(estimator.start(LIMIT)));
  }

  private void addGap(Group group) {
    long gap = uncertainRecords - group.uncertainRecordsAtLastMember;
    for (long i = 0; i < Math.min(gap, LONGEST_VISIBLE_GAP); i++) {
      group.accumulator.skip(largestUncertainProbability);
    }
    group.uncertainRecordsAtLastMember = uncertainRecords;
  }

  private static final class Group {
    final EstimateAccumulator accumulator;
    long uncertainRecordsAtLastMember;

    Group(EstimateAccumulator accumulator) {
      this.accumulator = accumulator;
    }
  }
}
