package io.github.flinksampling.sql;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.sql.internal.compat.FlinkInternals;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.types.RowKind;
import org.jspecify.annotations.Nullable;

/**
 * A table function that gives one row, {@code inclusion_probability}, if its input row is selected.
 * Its first argument is a key. It is not a scalar function, since the planner moves those past
 * joins and aggregates even if they are random.
 */
@Internal
public abstract class RowSampler extends TableFunction<RowData> {
  private static final long serialVersionUID = 1L;
  private static final String NEEDS_A_COLUMN =
      "At least one argument must be a column, or Flink would decide once for all rows. For a"
          + " single key, add a constant column: FROM (SELECT *, 1 AS k FROM t).";

  // All fields are transient: COMPILE PLAN stores only functions that their class name describes.
  private transient @Nullable Supplier<RowData> input;
  private transient boolean started;

  RowSampler() {}

  abstract String name();

  @Override
  public boolean isDeterministic() {
    return false;
  }

  /** The column is nullable, since in a LEFT JOIN Flink 1.20 would take NOT NULL at its word. */
  static TypeInference inference(Consumer<CallContext> check, int required, String... signature) {
    return TypeInference.newBuilder()
        .inputTypeStrategy(
            Arguments.checkedBy(
                check.andThen(RowSampler::check),
                (position, type) -> asItComes(type),
                ConstantArgumentCount.between(required, signature.length),
                signature))
        .outputTypeStrategy(
            TypeStrategies.explicit(
                DataTypes.ROW(DataTypes.FIELD("inclusion_probability", DataTypes.DOUBLE()))
                    .bridgedTo(RowData.class)))
        .build();
  }

  /**
   * Strings and timestamps stay in Flink's internal classes, which saves converting them. All types
   * are nullable, since Flink generates no code for a PROCTIME() that is not.
   */
  private static DataType asItComes(DataType type) {
    boolean internal =
        type.getLogicalType()
            .isAnyOf(LogicalTypeFamily.CHARACTER_STRING, LogicalTypeFamily.TIMESTAMP);
    return (internal ? type.toInternal() : type).nullable();
  }

  private static void check(CallContext call) {
    if (!KeySeeds.supports(Arguments.type(call, 0))) {
      throw new IllegalArgumentException(
          "The key cannot have the type " + Arguments.type(call, 0) + ". Pass one of its parts.");
    }
    if (IntStream.range(0, call.getArgumentDataTypes().size())
        .allMatch(position -> Arguments.isLiteral(call, position))) {
      throw new IllegalArgumentException(NEEDS_A_COLUMN);
    }
  }

  /** Fails on what planning does not show a function, rather than answer wrongly. */
  void checkInput() {
    if (!started) {
      started = true;
      input = FlinkInternals.inputOf(this);
      if (input == null) {
        Warnings.log(
            name(),
            "This Flink does not show a function its input rows, so updating input cannot be"
                + " refused, and would give wrong results. Make sure that the input is append-only,"
                + " or use SAMPLE_KEY.");
      }
    }
    if (input == null) {
      return;
    }
    RowData row = input.get();
    // Planning lets a constant expression through. Flink then calls us for one empty row.
    if (row.getArity() == 0) {
      throw new IllegalStateException(name() + ": " + NEEDS_A_COLUMN);
    }
    if (row.getRowKind() != RowKind.INSERT) {
      throw new IllegalStateException(
          name()
              + " cannot sample updating input, but met a row of the kind "
              + row.getRowKind()
              + ". Use SAMPLE_KEY, which decides alike for a row and its retraction.");
    }
  }

  void select(double probability) {
    collect(GenericRowData.of(probability));
  }
}
