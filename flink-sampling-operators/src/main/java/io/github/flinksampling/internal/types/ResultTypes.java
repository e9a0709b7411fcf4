package io.github.flinksampling.internal.types;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Callers;
import io.github.flinksampling.internal.compat.TypeRegistry;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.state.EstimateSerializer;
import io.github.flinksampling.state.SampleSerializer;
import io.github.flinksampling.state.SampledSerializer;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;

/** The types of core's results. Core has no Flink, so they cannot carry Flink's annotation. */
@Internal
public final class ResultTypes {
  private ResultTypes() {}

  public static <T> TypeInformation<Sampled<T>> sampled(TypeInformation<T> records) {
    return new NestingTypeInfo<>(
        Sampled.class,
        config -> new SampledSerializer<>(records.createSerializer(config)),
        records);
  }

  public static <T> TypeInformation<Sample<T>> sample(TypeInformation<T> records) {
    return new NestingTypeInfo<>(
        Sample.class,
        config -> new SampleSerializer<>(sampled(records).createSerializer(config)),
        records);
  }

  /**
   * Lets Flink infer results of these records in users' functions and fields, while the job that
   * the user is part of is built. Returns the user.
   */
  public static <U> U register(TypeInformation<?> records, U user) {
    TypeRegistry.enter(Estimate.class, null, Factory.class, user);
    TypeRegistry.enter(Sample.class, null, Factory.class, user);
    TypeRegistry.enter(Sampled.class, records, Factory.class, user);
    TypeRegistry.enter(Sample.class, records, Factory.class, user);
    return user;
  }

  /** What Flink has found for a type parameter, or Kryo's type. */
  @SuppressWarnings("unchecked") // Flink names the parameters as the class does.
  public static <T> TypeInformation<T> parameter(Map<String, TypeInformation<?>> all, String name) {
    return (TypeInformation<T>)
        Objects.requireNonNullElse(all.get(name), Types.GENERIC(Object.class));
  }

  /** Flink creates this by reflection. */
  public static final class Factory extends TypeInfoFactory<Object> {
    @Override
    @SuppressWarnings("unchecked") // One factory serves several classes.
    public TypeInformation<Object> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      if (Callers.isInATask()) {
        Warnings.log(
            "A running function has Flink infer the type "
                + type.getTypeName()
                + ", as for a state descriptor in open(). That works only in the process that built"
                + " the job: a cluster would fall back to Kryo. Build the type with"
                + " SamplingTypes, and store an estimate as a WindowEstimate.");
      }
      if (type == Estimate.class) {
        return (TypeInformation<Object>)
            (TypeInformation<?>)
                new NestingTypeInfo<>(Estimate.class, config -> new EstimateSerializer());
      }
      // Kryo cannot copy a sample, so of one whose records no sampler has seen it gets only those.
      TypeInformation<?> records = parameter(parameters, "T");
      boolean single = type.getTypeName().startsWith(Sampled.class.getName());
      return (TypeInformation<Object>) (single ? sampled(records) : sample(records));
    }
  }
}
