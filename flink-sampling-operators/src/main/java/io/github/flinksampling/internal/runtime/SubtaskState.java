package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.state.SubtaskWordsSerializer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * The operator state of a sampler on an unkeyed stream.
 *
 * <pre>
 * samplers  list       the words of a core sampler: the one in use, then the parked ones
 * budget    list       the words of the subtask's budget, if it has one
 * lineage   broadcast  from the signature to three words: lineage, subtask index, parallelism
 * </pre>
 *
 * <p>Flink deals the samplers out, so each goes on in exactly one subtask. A subtask that is dealt
 * several parks the others until the job grows again: dropping them would let the count drift from
 * the sum of the probabilities with every rescaling.
 *
 * <p>A subtask that is dealt none needs a seed that no subtask has had. Its index will not do,
 * since a sampler that started under that index may now run elsewhere. The lineage is a hash of all
 * the places that the state has passed through.
 */
@Internal
public final class SubtaskState {
  private final ListState<long[]> samplers;
  private final ListState<long[]> budget;
  private List<long[]> parked = List.of();
  private final long lineage;

  /** Refuses state that was stored under another signature. */
  public SubtaskState(OperatorStateStore store, TaskInfo task, String signature) throws Exception {
    TypeSerializer<long[]> words = new SubtaskWordsSerializer();
    samplers = store.getListState(new ListStateDescriptor<>("samplers", words));
    budget = store.getListState(new ListStateDescriptor<>("budget", words));
    // From the same uid's time behind a shuffle.
    KeyGenerations.takeVersion1(store);
    SubtaskNote note = new SubtaskNote(store, task, "lineage", signature);
    Words restored = note.restored(1);
    long inherited =
        restored == null ? 0 : restored.nextLong("the lineage", Long.MIN_VALUE, Long.MAX_VALUE);
    lineage = note.moved() ? Seeds.lineageOf(inherited, task.getIndexOfThisSubtask()) : inherited;
    note.store(lineage);
  }

  /** Tells this subtask from every other, present or past. */
  public long lineage() {
    return lineage;
  }

  /** The sampler to go on with, or no words. Parks those that the choice leaves of the others. */
  public long[] takeSampler(UnaryOperator<List<long[]>> choice) throws Exception {
    List<long[]> dealt = new ArrayList<>();
    samplers.get().forEach(dealt::add);
    // Or all that was dealt would stay on the heap until the next checkpoint.
    samplers.clear();
    long[] own = dealt.isEmpty() ? KeyState.NO_WORDS : dealt.remove(0);
    parked = choice.apply(dealt);
    return own;
  }

  /** The budget to go on with; no words if there is none. */
  public long[] takeBudget() throws Exception {
    Iterator<long[]> budgets = budget.get().iterator();
    long[] own = budgets.hasNext() ? budgets.next() : KeyState.NO_WORDS;
    budget.clear();
    return own;
  }

  /** Either array may be empty. */
  public void store(long[] samplerWords, long[] budgetWords) throws Exception {
    if (samplerWords.length > 0) {
      samplers.update(List.of(samplerWords));
      samplers.addAll(parked);
    }
    if (budgetWords.length > 0) {
      budget.update(List.of(budgetWords));
    }
  }
}
