package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.types.NestingTypeInfo;
import java.lang.reflect.Type;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * An {@link Estimate} that Flink can serialize without Kryo. Declare streams, tuple fields and POJO
 * fields with this type: the core library has no Flink, so it cannot give {@code Estimate} one.
 */
@TypeInfo(WindowEstimate.TypeFactory.class)
public final class WindowEstimate extends Estimate {
  WindowEstimate(long[] saved) {
    super(saved);
  }

  /** An equal estimate that can be sent downstream, such as one made from a {@link Sample}. */
  public static WindowEstimate of(Estimate estimate) {
    return new WindowEstimate(estimate.save());
  }

  /** Internal: Flink creates this by reflection. */
  @Internal
  public static final class TypeFactory extends TypeInfoFactory<WindowEstimate> {
    @Override
    public TypeInformation<WindowEstimate> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return new NestingTypeInfo<>(WindowEstimate.class, config -> new WindowEstimateSerializer());
    }
  }
}
