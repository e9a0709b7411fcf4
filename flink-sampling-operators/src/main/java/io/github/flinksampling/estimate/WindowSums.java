package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.FixedTypeInfo;
import java.lang.reflect.Type;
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
  private final EstimateAccumulator sums;

  WindowSums(EstimateAccumulator sums) {
    this.sums = sums;
  }

  EstimateAccumulator sums() {
    return sums;
  }

  /** Flink creates this by reflection. */
  @Internal
  public static final class TypeFactory extends TypeInfoFactory<WindowSums> {
    @Override
    public TypeInformation<WindowSums> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return new FixedTypeInfo<>(WindowSums.class, new WindowSumsSerializer());
    }
  }
}
