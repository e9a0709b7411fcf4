package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.types.NestingTypeInfo;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * The state of one window. It is a class of its own only to carry Flink's type annotation: {@code
 * ResultTypeQueryable} would give an aggregate's accumulator and its result the same type.
 */
@Internal
@TypeInfo(WindowSums.TypeFactory.class)
public final class WindowSums {
  /** The name of the one question of an {@link EstimateAggregate}. */
  static final String UNNAMED = "";

  private final Map<String, EstimateAccumulator> byName = new LinkedHashMap<>();

  WindowSums() {}

  /** The questions that have seen every record of the window. */
  Map<String, EstimateAccumulator> byName() {
    return byName;
  }

  /** Roughly. Each saved word stands for a number, and for its share of the objects around it. */
  long heapBytes() {
    return byName.values().stream().mapToLong(accumulator -> 32L * accumulator.save().length).sum();
  }

  /** Flink creates this by reflection. */
  @Internal
  public static final class TypeFactory extends TypeInfoFactory<WindowSums> {
    @Override
    public TypeInformation<WindowSums> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return new NestingTypeInfo<>(WindowSums.class, config -> new WindowSumsSerializer());
    }
  }
}
