package io.github.flinksampling.sql;

import io.github.flinksampling.core.internal.Checks;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.StateTypeStrategy;
import org.apache.flink.table.types.inference.StaticArgument;
import org.apache.flink.table.types.inference.StaticArgumentTrait;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;
import org.apache.flink.types.ColumnList;

/** The arguments, state and result of {@link SampleIds}, and what it refuses at planning. */
final class IdsSignature {
  static final String INPUT = "input";
  static final String PROBABILITY = "probability";
  static final String WEIGHT = "weight";
  static final String EARLIER = "earlier_probability";

  private static final String RATE = "rate";
  private static final String TAU = "tau";
  private static final String SEED = "seed";
  private static final String RESULT = "inclusion_probability";

  /** Without SUPPORT_UPDATES on the table, Flink refuses updating input. */
  private static final List<StaticArgument> ARGUMENTS =
      List.of(
          StaticArgument.table(
              INPUT,
              RowData.class,
              false,
              EnumSet.of(
                  StaticArgumentTrait.SET_SEMANTIC_TABLE,
                  StaticArgumentTrait.OPTIONAL_PARTITION_BY,
                  StaticArgumentTrait.PASS_COLUMNS_THROUGH)),
          StaticArgument.scalar(RATE, DataTypes.DOUBLE(), true),
          StaticArgument.scalar(PROBABILITY, DataTypes.DESCRIPTOR(), true),
          StaticArgument.scalar(WEIGHT, DataTypes.DESCRIPTOR(), true),
          StaticArgument.scalar(TAU, DataTypes.DOUBLE(), true),
          StaticArgument.scalar(EARLIER, DataTypes.DESCRIPTOR(), true),
          StaticArgument.scalar(SEED, DataTypes.BIGINT(), true));

  private IdsSignature() {}

  /**
   * A call is validated against the static arguments. The specialized function that then runs takes
   * every argument as it comes: Flink 2.3 generates invalid code where a static argument needs a
   * cast, as in {@code rate => 0.01}, and would convert each input row to a {@code Row}.
   */
  static TypeInference inference(boolean specialized) {
    LinkedHashMap<String, StateTypeStrategy> state = new LinkedHashMap<>();
    state.put("sampler", StateTypeStrategy.of(TypeStrategies.explicit(StateRow.type())));
    TypeInference.Builder builder = TypeInference.newBuilder();
    if (!specialized) {
      builder.staticArguments(ARGUMENTS);
    }
    return builder
        .inputTypeStrategy(
            Arguments.checkedBy(
                IdsSignature::check,
                (position, type) ->
                    specialized && position == position(INPUT) ? type.toInternal() : type,
                ConstantArgumentCount.any()))
        .stateTypeStrategies(state)
        .outputTypeStrategy(
            TypeStrategies.explicit(
                DataTypes.ROW(DataTypes.FIELD(RESULT, DataTypes.DOUBLE().notNull()))
                    .notNull()
                    .bridgedTo(RowData.class)))
        .build();
  }

  static boolean isSeeded(CallContext call) {
    return has(call, SEED);
  }

  /** Apart from the other checks, because validation hides a literal that it has to cast. */
  static void checkLiterals(CallContext call) {
    try {
      Arguments.literal(call, position(RATE)).ifPresent(r -> Checks.probability(r.doubleValue()));
      Arguments.literal(call, position(TAU)).ifPresent(t -> Checks.positive(TAU, t.doubleValue()));
    } catch (IllegalArgumentException e) {
      throw new ValidationException(SampleIds.NAME + ": " + e.getMessage(), e);
    }
  }

  private static void check(CallContext call) {
    if (Stream.of(RATE, PROBABILITY, WEIGHT).filter(name -> has(call, name)).count() != 1
        || has(call, WEIGHT) != has(call, TAU)) {
      throw new IllegalArgumentException(
          "Give exactly one of: rate => 0.01; probability => DESCRIPTOR(column);"
              + " weight => DESCRIPTOR(column) with tau => 0.0001");
    }
    call.getTableSemantics(position(INPUT)).ifPresent(table -> checkTable(call, table));
  }

  private static void checkTable(CallContext call, TableSemantics table) {
    for (String argument : List.of(PROBABILITY, WEIGHT, EARLIER)) {
      call.getArgumentValue(position(argument), ColumnList.class)
          .ifPresent(descriptor -> new NumericColumn(argument, descriptor, table.dataType()));
    }
    if (table.timeColumn() >= 0
        && LogicalTypeChecks.isProctimeAttribute(
            table.dataType().getLogicalType().getChildren().get(table.timeColumn()))) {
      throw new IllegalArgumentException(
          "on_time must name an event-time column: for processing time, Flink would date every row"
              + " to 1970. Leave on_time out; the time column passes through.");
    }
    // Flink would pass the stale column through under this name, and rename the new one.
    if (DataType.getFieldNames(table.dataType()).contains(RESULT)) {
      throw new IllegalArgumentException(
          "The input already has a column "
              + RESULT
              + ". To sample a sample, rename it and pass "
              + EARLIER
              + " => DESCRIPTOR(its new name)");
    }
    for (int column : table.partitionByColumns()) {
      LogicalType type = table.dataType().getLogicalType().getChildren().get(column);
      if (isSeeded(call) && !KeySeeds.supports(type)) {
        throw new IllegalArgumentException(
            "A seed cannot be combined with a partition column of the type " + type);
      }
    }
  }

  private static boolean has(CallContext call, String argument) {
    return !call.isArgumentNull(position(argument));
  }

  private static int position(String argument) {
    return ARGUMENTS.stream()
        .map(StaticArgument::getName)
        .collect(Collectors.toList())
        .indexOf(argument);
  }
}
