package io.github.flinksampling.sql;

import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.budget.SharedBudget;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.sql.internal.compat.FlinkInternals;
import java.time.Duration;
import java.util.Objects;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.jspecify.annotations.Nullable;

/**
 * {@code FROM t, LATERAL TABLE(SAMPLE_BUDGET(key, time, target, period [, cost]))}: about {@code
 * target} rows in each period, or so much of the rows' cost, such as their bytes, with no shuffle.
 * Use it when you know how many rows you can afford but not how many will come. A key below its
 * fair share is kept whole, and the others split the rest equally. Selected rows gain {@code
 * inclusion_probability}.
 *
 * <p>The {@code time} is any timestamp, or {@code PROCTIME()}, and says which period a row counts
 * towards. Each subtask has an equal part of the target. Nothing is checkpointed, so a restart
 * renews the current period's allowance; probabilities stay exact. The target and the period must
 * be literals. Refuses a call without a column, and updating input.
 *
 * @since 0.2.0
 */
public final class SampleBudget extends RowSampler {
  static final String NAME = "SAMPLE_BUDGET";
  private static final long serialVersionUID = 1L;
  private static final long MOST = 1_000_000_000_000_000L;

  private transient int parallelism;
  private transient Ids sampler;
  private transient @Nullable SharedBudget budget;
  private transient long lastTime;
  private transient boolean warned;
  private transient double overspent;

  /** Flink calls this when the function is registered or used. */
  public SampleBudget() {}

  @Override
  String name() {
    return NAME;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory typeFactory) {
    return inference(
        SampleBudget::check,
        4,
        "key <ANY>",
        "time <TIMESTAMP>",
        "target <INTEGER>",
        "period <INTERVAL DAY TO SECOND>",
        "[cost <NUMERIC>]");
  }

  private static void check(CallContext call) {
    if (!Arguments.type(call, 1).is(LogicalTypeFamily.TIMESTAMP)) {
      throw new IllegalArgumentException(
          "The time must be a timestamp, such as PROCTIME(), but has the type "
              + Arguments.type(call, 1));
    }
    if (!Arguments.type(call, 2).is(LogicalTypeFamily.INTEGER_NUMERIC)
        || Arguments.isComputed(call, 2)) {
      throw new IllegalArgumentException("The target must be an integer literal, such as 1000");
    }
    if (!Arguments.type(call, 3).is(LogicalTypeRoot.INTERVAL_DAY_TIME)
        || Arguments.isComputed(call, 3)) {
      throw new IllegalArgumentException(
          "The period must be a literal of days or less, such as INTERVAL '1' MINUTE");
    }
    if (call.getArgumentDataTypes().size() > 4) {
      Arguments.requireNumeric("The cost", Arguments.type(call, 4));
    }
    Arguments.literal(call, 2)
        .ifPresent(target -> Checks.inRange("The target", target.longValue(), 1, MOST));
    if (Arguments.isLiteral(call, 3)) {
      call.getArgumentValue(3, Duration.class)
          .ifPresent(period -> Checks.millis("The period", period));
    }
  }

  @Initializer
  @Override
  public void open(FunctionContext context) {
    parallelism = FlinkInternals.parallelism(context);
    sampler = new Ids();
    budget = null;
    context
        .getMetricGroup()
        .addGroup("sampling")
        .<Double, Gauge<Double>>gauge("overspent", () -> overspent);
  }

  /** Decides on one row. One whose time is NULL counts towards the period of the row before. */
  public void eval(
      @Nullable Object key, @Nullable TimestampData time, Number target, Duration period) {
    eval(key, time, target, period, 1);
  }

  /**
   * The same for a row that spends so much of the target. A cost of NULL is 0.
   *
   * @since 0.3.0
   */
  public void eval(
      @Nullable Object key,
      @Nullable TimestampData time,
      Number target,
      Duration period,
      @Nullable Number cost) {
    checkInput();
    if (budget == null) {
      budget =
          new SharedBudget(
              Objects.requireNonNull(target, "The target is NULL").doubleValue() / parallelism,
              Objects.requireNonNull(period, "The period is NULL"));
    }
    lastTime = time == null ? lastTime : time.getMillisecond();
    double probability =
        budget.probabilityOf(lastTime, KeyHashes.of(key), 1, cost == null ? 0 : cost.doubleValue());
    overspent += budget.overspent();
    if (parallelism > 1 && budget.isTooSmall() && !warned) {
      warned = true;
      Warnings.log(
          NAME,
          Budget.tooSmall(target.longValue(), parallelism)
              + " Use a lower parallelism, or a larger target over a longer period.");
    }
    if (sampler.offer(probability)) {
      select(probability);
    }
  }
}
