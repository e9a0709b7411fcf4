package io.github.flinksampling.sql;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.InputTypeStrategy;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/** The arguments and the result of the estimates, and what they refuse at planning. */
final class EstimateSignature {
  /** Released: a field more would break every INSERT of such a row. */
  static final DataType RESULT =
      DataTypes.ROW(
          DataTypes.FIELD("estimate", DataTypes.DOUBLE()),
          DataTypes.FIELD("lower_bound", DataTypes.DOUBLE()),
          DataTypes.FIELD("upper_bound", DataTypes.DOUBLE()),
          DataTypes.FIELD("standard_error", DataTypes.DOUBLE()),
          DataTypes.FIELD("confidence", DataTypes.DOUBLE()),
          DataTypes.FIELD("sample_size", DataTypes.BIGINT()));

  /** A confidence of at most this is more likely a probability in the wrong place. */
  static final double ODD_CONFIDENCE = 0.5;

  private EstimateSignature() {}

  static InputTypeStrategy arguments(String name, Question question) {
    int required = question.probabilityPosition() + 1;
    return Arguments.checkedBy(
        call -> check(call, name, question),
        (position, type) -> type,
        ConstantArgumentCount.between(required, required + 1),
        leading(question, " <NUMERIC>, ") + "probability <NUMERIC> [, confidence <NUMERIC>]");
  }

  /** As in SQL, no rows have a count of 0, but no other answer. */
  static Row result(Question question, @Nullable Estimate estimate) {
    if (estimate == null) {
      return Row.of(question == Question.COUNT ? 0.0 : null, null, null, null, null, 0L);
    }
    return Row.of(
        finiteOrNull(estimate.value()),
        finiteOrNull(estimate.lower()),
        finiteOrNull(estimate.upper()),
        finiteOrNull(estimate.standardError()),
        estimate.confidence(),
        estimate.sampleSize());
  }

  static double confidence(@Nullable Number confidence) {
    if (confidence == null || !(confidence.doubleValue() > 0 && confidence.doubleValue() < 1)) {
      throw new IllegalArgumentException(
          "The confidence must be above 0 and below 1, such as 0.95, but was " + confidence);
    }
    return confidence.doubleValue();
  }

  static String rightCall(String name, Question question) {
    return name + "(" + leading(question, ", ") + "inclusion_probability)";
  }

  private static void check(CallContext call, String name, Question question) {
    int count = call.getArgumentDataTypes().size();
    for (int position = 0; position < count; position++) {
      Arguments.requireNumeric(
          "The " + question.argument(position), Arguments.type(call, position));
    }
    int probability = question.probabilityPosition();
    if (count > probability + 1 && hasAnArgumentTooMany(call, probability)) {
      throw new IllegalArgumentException(
          "The last argument would be read as the confidence, and the one before it as the"
              + " probability. Write "
              + rightCall(name, question));
    }
    Optional<Number> constant = Arguments.literal(call, probability);
    constant.ifPresent(p -> Sampled.of(call, p.doubleValue()));
    if (count > probability + 1) {
      Arguments.literal(call, probability + 1).ifPresent(EstimateSignature::confidence);
    }
    if (question == Question.QUANTILE) {
      Arguments.literal(call, 1).ifPresent(q -> question.estimator(q.doubleValue()));
      if (constant.isPresent() && Arguments.isComputed(call, 1)) {
        throw new IllegalArgumentException(
            "With a literal probability, q must be a literal too, since the two look swapped. Write "
                + rightCall(name, question));
      }
    }
  }

  /** As in ESTIMATE_COUNT(1, p): the probability can only be 1, and the confidence is no level. */
  private static boolean hasAnArgumentTooMany(CallContext call, int probability) {
    boolean certain =
        Arguments.type(call, probability).is(LogicalTypeFamily.INTEGER_NUMERIC)
            || Arguments.literal(call, probability).filter(p -> p.doubleValue() == 1).isPresent();
    return certain
        && (Arguments.isComputed(call, probability + 1)
            || Arguments.literal(call, probability + 1)
                .filter(level -> level.doubleValue() <= ODD_CONFIDENCE)
                .isPresent());
  }

  private static String leading(Question question, String suffix) {
    return IntStream.range(0, question.probabilityPosition())
        .mapToObj(position -> question.argument(position) + suffix)
        .collect(Collectors.joining());
  }

  private static @Nullable Double finiteOrNull(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
