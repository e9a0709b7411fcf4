package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Words;
import java.util.stream.LongStream;

/**
 * Finds out whether a question is about the records that were declared as always kept. Functions
 * cannot be compared, so each test that the question makes of a record is set against the
 * declaration: one that agrees on every sampled record is taken to be that class.
 *
 * <p>It is not enough that all sampled members are declared. A quiet endpoint may show three errors
 * and none of its successes.
 */
final class KeptClass {
  // A bit for each test: whether the variable is not 0, whether it is 0, and each subset in turn.
  private static final long NOT_ZERO = 1;
  private static final long ZERO = 2;
  private static final long OF_VARIABLE = NOT_ZERO | ZERO;
  private static final int FIRST_SUBSET = 2;
  private static final int MOST_SUBSETS = 60;
  private static final long GROUP = 1L << (FIRST_SUBSET + MOST_SUBSETS);

  /** The tests that a declared record has passed. */
  private long confirmed;

  /** The tests that a declared record has failed, or another has passed. */
  private long refuted;

  private long declaredMembers;

  /** The record passed this many subsets; if that is all of them, it has this value. */
  void add(Question<?> question, boolean declared, int subsetsPassed, double value) {
    if (question.alwaysKept.isEmpty()) {
      return;
    }
    boolean member = subsetsPassed == question.subsets.size();
    long next = 1L << (FIRST_SUBSET + Math.min(subsetsPassed, MOST_SUBSETS));
    long passed = (next - 1) & ~OF_VARIABLE;
    long failed = next;
    if (member) {
      passed |= value == 0 ? ZERO : NOT_ZERO;
      failed = value == 0 ? NOT_ZERO : ZERO;
    }
    confirmed |= declared ? passed : 0;
    refuted |= declared ? failed : passed;
    declaredMembers += declared && member ? 1 : 0;
  }

  void merge(KeptClass other) {
    confirmed |= other.confirmed;
    refuted |= other.refuted;
    declaredMembers += other.declaredMembers;
  }

  /** Being in the group is one more test, after the subsets and before the variable. */
  void completeFrom(KeptClass whole, long members) {
    confirmed |= whole.confirmed & ~OF_VARIABLE;
    refuted |= whole.refuted & ~OF_VARIABLE;
    if (members > 0 && declaredMembers == members && members == whole.declaredMembers) {
      confirmed |= GROUP;
    }
  }

  boolean hasMembers() {
    return declaredMembers > 0;
  }

  boolean isTheSubset() {
    return agrees(~OF_VARIABLE);
  }

  /** Whether the variable is 0 for all other members, and for none of the class. */
  boolean isTheVariable(long members) {
    return members > declaredMembers && agrees(NOT_ZERO);
  }

  /** Whether the variable is 0 for just the class, or for just the others. */
  boolean splitsTheVariable(long members) {
    return members > declaredMembers && agrees(OF_VARIABLE);
  }

  private boolean agrees(long tests) {
    return (confirmed & ~refuted & tests) != 0;
  }

  void save(LongStream.Builder out) {
    out.add(confirmed).add(refuted).add(declaredMembers);
  }

  void restore(Words words, long members) {
    confirmed = words.nextLong("the confirmed tests", 0, Long.MAX_VALUE);
    refuted = words.nextLong("the refuted tests", 0, Long.MAX_VALUE);
    declaredMembers = words.nextLong("the count of declared members", 0, members);
  }
}
