package io.github.flinksampling.sql;

import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.ExactSums;
import io.github.flinksampling.core.internal.Internal;
import java.util.function.Consumer;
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
    read(state, arguments, row -> change(state, sums -> sums.add(estimator(), row)));
  }

  /** Takes a sampled row back. */
  public void retract(Row state, @Nullable Object... arguments) {
    read(state, arguments, row -> change(state, sums -> sums.remove(estimator(), row)));
  }

  /** Takes in other subtasks' or slices' sums, and leaves those as they are. */
  public void merge(Row state, Iterable<Row> others) {
    for (Row other : others) {
      if (!StateRow.isEmpty(other)) {
        change(state, sums -> sums.merge(resume(other)));
        state.setField(CONFIDENCE, storedConfidence(other));
      }
    }
  }

  @Override
  @Nullable Estimate estimate(Row state) {
    ExactSums sums = resume(state);
    return sums.isEmpty()
        ? null
        : sums.estimate(estimator().withConfidence(storedConfidence(state)));
  }

  private Estimator<double[]> estimator() {
    return question().estimator(Double.NaN);
  }

  private void change(Row state, Consumer<ExactSums> change) {
    ExactSums sums = resume(state);
    change.accept(sums);
    StateRow.write(state, name(), sums.save());
  }

  private ExactSums resume(Row state) {
    return StateRow.isEmpty(state)
        ? new ExactSums()
        : ExactSums.restore(StateRow.read(state, name()));
  }
}
