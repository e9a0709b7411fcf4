package io.github.flinksampling.sql;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.AggregateFunction;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/**
 * An estimator as an aggregate over sampled rows. A row with a NULL value or probability is
 * ignored. The result is a row, with NULL for what the sample cannot tell.
 *
 * <p>The variance is always the Poisson bound: the difference estimator needs one sampler's whole
 * output in order, which neither WHERE nor GROUP BY preserves. There is no {@code retract}, because
 * subtracting from sums of cubes leaves rounding noise, so Flink refuses updating input.
 *
 * <table>
 *   <caption>Layout of the state, after the fields of {@code StateRow}</caption>
 *   <tr><th>Field</th><th>Type</th><th>Content</th></tr>
 *   <tr><td>confidence</td><td>DOUBLE</td><td>the level last asked for</td></tr>
 * </table>
 */
@Internal
public abstract class EstimateAggregate extends AggregateFunction<Row, Row> {
  private static final long serialVersionUID = 1L;
  private static final int CONFIDENCE = StateRow.SHARED_FIELDS;
  private static final double DEFAULT_CONFIDENCE = 0.95;

  EstimateAggregate() {}

  abstract String name();

  abstract Estimator<Double> estimator();

  /** Whether a value comes before the probability. */
  boolean takesValue() {
    return true;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory typeFactory) {
    int required = probabilityPosition() + 1;
    return TypeInference.newBuilder()
        .inputTypeStrategy(
            Arguments.checkedBy(
                this::check,
                position -> false,
                ConstantArgumentCount.between(required, required + 1),
                (takesValue() ? "value <NUMERIC>, " : "")
                    + "probability <NUMERIC> [, confidence <NUMERIC>]"))
        .accumulatorTypeStrategy(
            TypeStrategies.explicit(
                StateRow.type(DataTypes.FIELD("confidence", DataTypes.DOUBLE()))))
        .outputTypeStrategy(
            TypeStrategies.explicit(
                DataTypes.ROW(
                    DataTypes.FIELD("estimate", DataTypes.DOUBLE()),
                    DataTypes.FIELD("lower_bound", DataTypes.DOUBLE()),
                    DataTypes.FIELD("upper_bound", DataTypes.DOUBLE()),
                    DataTypes.FIELD("standard_error", DataTypes.DOUBLE()),
                    DataTypes.FIELD("confidence", DataTypes.DOUBLE()),
                    DataTypes.FIELD("sample_size", DataTypes.BIGINT()))))
        .build();
  }

  @Override
  public Row createAccumulator() {
    return new Row(CONFIDENCE + 1);
  }

  /** Adds a sampled row. */
  public void accumulate(Row state, @Nullable Object... arguments) {
    int position = probabilityPosition();
    Number value = takesValue() ? (Number) arguments[0] : Integer.valueOf(1);
    Number probability = (Number) arguments[position];
    if (value == null || probability == null) {
      return;
    }
    double confidence =
        arguments.length > position + 1
            ? confidence((Number) arguments[position + 1])
            : DEFAULT_CONFIDENCE;
    EstimateAccumulator sums = resume(state);
    try {
      sums.add(estimator(), Sampled.of(value.doubleValue(), probability.doubleValue()));
    } catch (InvalidValueException e) {
      throw new InvalidValueException(name() + ": " + e.getMessage());
    }
    store(state, sums, confidence);
  }

  /** Takes in other subtasks' or slices' sums, and leaves those as they are. */
  public void merge(Row state, Iterable<Row> others) {
    for (Row other : others) {
      if (!StateRow.isEmpty(other)) {
        EstimateAccumulator sums = resume(state);
        sums.merge(resume(other));
        store(state, sums, storedConfidence(other));
      }
    }
  }

  @Override
  public Row getValue(Row state) {
    if (StateRow.isEmpty(state)) {
      // As in SQL, no rows have a count of 0, but no sum and no mean.
      return Row.of(takesValue() ? null : 0.0, null, null, null, null, 0L);
    }
    Estimate estimate = resume(state).estimate(estimator().withConfidence(storedConfidence(state)));
    return Row.of(
        finiteOrNull(estimate.value()),
        finiteOrNull(estimate.lower()),
        finiteOrNull(estimate.upper()),
        finiteOrNull(estimate.standardError()),
        estimate.confidence(),
        estimate.sampleSize());
  }

  private int probabilityPosition() {
    return takesValue() ? 1 : 0;
  }

  private EstimateAccumulator resume(Row state) {
    return StateRow.isEmpty(state)
        ? EstimateAccumulator.start(estimator())
        : EstimateAccumulator.restore(StateRow.read(state, name()));
  }

  private void store(Row state, EstimateAccumulator sums, double confidence) {
    StateRow.write(state, name(), sums.save());
    state.setField(CONFIDENCE, confidence);
  }

  private void check(CallContext call) {
    int position = probabilityPosition();
    if (takesValue()) {
      Arguments.requireNumeric("The value", Arguments.type(call, 0));
    }
    Arguments.requireNumeric("The probability", Arguments.type(call, position));
    Arguments.literal(call, position).ifPresent(p -> Sampled.of(call, p.doubleValue()));
    if (call.getArgumentDataTypes().size() > position + 1) {
      Arguments.requireNumeric("The confidence", Arguments.type(call, position + 1));
      Arguments.literal(call, position + 1).ifPresent(EstimateAggregate::confidence);
    }
  }

  private static double confidence(@Nullable Number confidence) {
    if (confidence == null || !isConfidence(confidence.doubleValue())) {
      throw new IllegalArgumentException(
          "The confidence must be above 0 and below 1, such as 0.95, but was " + confidence);
    }
    return confidence.doubleValue();
  }

  private static double storedConfidence(Row state) {
    double confidence = (Double) StateRow.required(state, CONFIDENCE, "the confidence");
    if (!isConfidence(confidence)) {
      throw new CorruptStateException("the confidence is " + confidence);
    }
    return confidence;
  }

  private static boolean isConfidence(double level) {
    return level > 0 && level < 1;
  }

  private static @Nullable Double finiteOrNull(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
