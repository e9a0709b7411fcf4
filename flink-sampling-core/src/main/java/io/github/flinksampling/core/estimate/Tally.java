package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;

/** How many records an accumulator has seen, and whether they could have been missed. */
final class Tally {
  long records;
  long members;
  long uncertainMembers;

  /** The largest probability below 1, or 0. */
  double largestProbability;

  void add(boolean member, double probability) {
    records++;
    members += member ? 1 : 0;
    if (probability < 1) {
      uncertainMembers += member ? 1 : 0;
      largestProbability = Math.max(largestProbability, probability);
    }
  }

  void merge(Tally other) {
    records += other.records;
    members += other.members;
    uncertainMembers += other.uncertainMembers;
    largestProbability = Math.max(largestProbability, other.largestProbability);
  }

  /** Certain members are not enough: where other records were uncertain, members may have been. */
  boolean allCertain() {
    return records > 0 && largestProbability == 0;
  }

  /** The four fields, in order. */
  void save(LongStream.Builder out) {
    out.add(records).add(members).add(uncertainMembers).add(Words.of(largestProbability));
  }

  void restore(Words words) {
    records = words.nextLong("the count of records", 0, 1L << 61);
    members = words.nextLong("the count of members", 0, records);
    uncertainMembers = words.nextLong("the count of uncertain members", 0, members);
    largestProbability =
        words.nextDouble(
            "the largest probability",
            uncertainMembers > 0 ? Double.MIN_VALUE : 0,
            records > 0 ? Math.nextDown(1.0) : 0);
  }
}
