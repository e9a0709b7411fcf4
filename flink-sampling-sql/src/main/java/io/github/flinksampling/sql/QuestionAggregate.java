package io.github.flinksampling.sql;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.util.function.Consumer;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.AggregateFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Question} as an aggregate over sampled rows. A row with a NULL value or probability is
 * ignored. The variance is always the Poisson bound: the difference estimator needs one sampler's
 * whole output in order, which neither WHERE nor GROUP BY preserves.
 *
 * <p>After the fields of {@code StateRow}, the state has the {@code confidence} last asked for.
 *
 * @param <R> the result: the estimate's row, or whether it is reliable
 */
@Internal
public abstract class QuestionAggregate<R> extends AggregateFunction<R, Row> {
  static final int CONFIDENCE = StateRow.SHARED_FIELDS;
  static final DataTypes.Field CONFIDENCE_FIELD = DataTypes.FIELD("confidence", DataTypes.DOUBLE());
  private static final long serialVersionUID = 1L;
  private static final double DEFAULT_CONFIDENCE = 0.95;

  private transient boolean warned;

  QuestionAggregate() {}

  abstract String name();

  abstract Question question();

  abstract DataType resultType();

  abstract DataType stateType();

  /** Null if no row counts. */
  abstract @Nullable Estimate estimate(Row state);

  @Override
  public TypeInference getTypeInference(DataTypeFactory typeFactory) {
    return TypeInference.newBuilder()
        .inputTypeStrategy(EstimateSignature.arguments(name(), question()))
        .accumulatorTypeStrategy(TypeStrategies.explicit(stateType()))
        .outputTypeStrategy(TypeStrategies.explicit(resultType()))
        .build();
  }

  /** Passes on a call's row if it counts, and notes the confidence. */
  void read(Row state, @Nullable Object[] arguments, Consumer<Sampled<double[]>> use) {
    int position = question().probabilityPosition();
    double[] values = new double[position];
    for (int i = 0; i < position; i++) {
      Number value = (Number) arguments[i];
      if (value == null) {
        return;
      }
      values[i] = value.doubleValue();
    }
    Number probability = (Number) arguments[position];
    if (probability == null) {
      return;
    }
    double confidence =
        arguments.length > position + 1
            ? confidence((Number) arguments[position + 1])
            : DEFAULT_CONFIDENCE;
    try {
      use.accept(Sampled.of(values, probability.doubleValue()));
    } catch (InvalidValueException e) {
      throw new InvalidValueException(name() + ": " + e.getMessage());
    }
    state.setField(CONFIDENCE, confidence);
  }

  private double confidence(@Nullable Number argument) {
    double confidence = EstimateSignature.confidence(argument);
    if (confidence <= EstimateSignature.ODD_CONFIDENCE && !warned) {
      warned = true;
      Warnings.log(
          name(),
          "the confidence is "
              + confidence
              + ". If that is the probability, write "
              + EstimateSignature.rightCall(name(), question()));
    }
    return confidence;
  }

  /** A stored confidence or q. */
  static double storedLevel(Row state, int field, String what) {
    double level = (Double) StateRow.required(state, field, what);
    if (!(level > 0 && level < 1)) {
      throw new CorruptStateException(what + " is " + level);
    }
    return level;
  }

  static double storedConfidence(Row state) {
    return storedLevel(state, CONFIDENCE, "the confidence");
  }
}
