package io.github.flinksampling.sql.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.lang.reflect.Field;
import java.util.function.Supplier;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.table.runtime.collector.TableFunctionCollector;
import org.apache.flink.table.runtime.collector.WrappingCollector;
import org.jspecify.annotations.Nullable;

/** What a table function needs to know and Flink does not offer, read from private fields. */
@Internal
public final class FlinkInternals {
  private FlinkInternals() {}

  /** Gives the row that the function is being called for. Null if Flink does not let us see it. */
  public static @Nullable Supplier<RowData> inputOf(TableFunction<?> function) {
    Object collector = read(TableFunction.class, "collector", function);
    while (collector instanceof WrappingCollector) {
      collector = read(WrappingCollector.class, "collector", collector);
    }
    if (collector instanceof TableFunctionCollector) {
      TableFunctionCollector<?> join = (TableFunctionCollector<?>) collector;
      return () -> (RowData) join.getInput();
    }
    return null;
  }

  public static int parallelism(FunctionContext context) {
    try {
      return context.getTaskInfo().getNumberOfParallelSubtasks();
    } catch (NoSuchMethodError onOlderFlink) {
      Object runtime = read(FunctionContext.class, "context", context);
      if (runtime == null) {
        throw new IllegalStateException(
            "This Flink does not tell a function its parallelism, which a budget needs."
                + " Use SAMPLE_ROWS.",
            onOlderFlink);
      }
      return ((RuntimeContext) runtime).getTaskInfo().getNumberOfParallelSubtasks();
    }
  }

  private static @Nullable Object read(Class<?> type, String name, Object owner) {
    try {
      Field field = type.getDeclaredField(name);
      return field.trySetAccessible() ? field.get(owner) : null;
    } catch (ReflectiveOperationException | SecurityException e) {
      return null;
    }
  }
}
