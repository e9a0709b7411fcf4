package io.github.flinksampling.sql;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.ExactSums;
import io.github.flinksampling.core.estimate.PendingChanges;
import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.table.types.DataType;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/**
 * A sum, count, mean or ratio, which can take rows back.
 *
 * @param <R> the result
 */
@Internal
public abstract class SumsAggregate<R> extends QuestionAggregate<R> {
  private static final long serialVersionUID = 1L;

  private transient @Nullable Estimator<double[]> estimator;

  SumsAggregate() {}

  @Override
  DataType stateType() {
    return StateRow.type(CONFIDENCE_FIELD);
  }

  @Override
  public Row createAccumulator() {
    return new Row(CONFIDENCE + 1);
  }

  /** Adds a sampled row. */
  public void accumulate(Row state, @Nullable Object... arguments) {
    read(state, arguments, row -> change(state, 1, row));
  }

  /** Takes a sampled row back. */
  public void retract(Row state, @Nullable Object... arguments) {
    read(state, arguments, row -> change(state, -1, row));
  }

  /** Takes in other subtasks' or slices' sums, and leaves those as they are. */
  public void merge(Row state, Iterable<Row> others) {
    for (Row other : others) {
      if (!StateRow.isEmpty(other)) {
        ExactSums sums = resume(state);
        sums.merge(resume(other));
        StateRow.write(state, name(), sums.save());
        state.setField(CONFIDENCE, storedConfidence(other));
      }
    }
  }

  @Override
  @Nullable Estimate estimate(Row state) {
    if (StateRow.isEmpty(state)) {
      return null;
    }
    long[] words =
        PendingChanges.answered(
            StateRow.read(state, name()), estimator().withConfidence(storedConfidence(state)));
    // Without a window, Flink asks before and after each row.
    StateRow.write(state, name(), words);
    return PendingChanges.answerIn(words);
  }

  private Estimator<double[]> estimator() {
    if (estimator == null) {
      estimator = question().estimator(Double.NaN);
    }
    return estimator;
  }

  private void change(Row state, int sign, Sampled<double[]> row) {
    long[] words = StateRow.isEmpty(state) ? new ExactSums().save() : StateRow.read(state, name());
    StateRow.write(state, name(), PendingChanges.append(words, sign, estimator(), row));
  }

  private ExactSums resume(Row state) {
    return StateRow.isEmpty(state)
        ? new ExactSums()
        : ExactSums.restore(StateRow.read(state, name()));
  }
}
