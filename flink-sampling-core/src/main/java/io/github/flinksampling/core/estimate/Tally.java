package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;

/** How many records an accumulator has seen, and whether they could have been missed. */
final class Tally {
  final SampleRates rates = new SampleRates();
  final KeptClass kept = new KeptClass();
  long records;
  long members;
  long uncertainMembers;

  /** The largest probability below 1, or 0. */
  double largestProbability;

  void add(boolean member, Sampled<?> record) {
    double probability = record.probability();
    rates.add(record);
    records++;
    members += member ? 1 : 0;
    if (probability < 1) {
      uncertainMembers += member ? 1 : 0;
      largestProbability = Math.max(largestProbability, probability);
    }
  }

  void merge(Tally other) {
    rates.merge(other.rates);
    kept.merge(other.kept);
    records += other.records;
    members += other.members;
    uncertainMembers += other.uncertainMembers;
    largestProbability = Math.max(largestProbability, other.largestProbability);
  }

  /** Makes the tally of a group's members that of the whole sample, with the group as a subset. */
  void completeFrom(Tally whole) {
    records = whole.records;
    largestProbability = whole.largestProbability;
    rates.replaceBy(whole.rates);
    kept.completeFrom(whole.kept, members);
  }

  /** Whether the user's word leaves no member that could have been missed. */
  boolean allMembersKept() {
    return uncertainMembers == 0 && kept.isTheSubset();
  }

  /** Certain members are not enough: where other records were uncertain, members may have been. */
  boolean allCertain() {
    return records > 0 && largestProbability == 0;
  }

  /** What the formats of 0.1.0 and 0.2.0 lack. */
  void saveRates(LongStream.Builder out) {
    rates.save(out);
    kept.save(out);
  }

  void restoreRates(Words words) {
    rates.restore(words);
    kept.restore(words, members);
  }

  /** The three counts and the largest probability. */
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
