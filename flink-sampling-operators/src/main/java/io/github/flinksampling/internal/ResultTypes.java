package io.github.flinksampling.internal;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.EstimateSerializer;
import io.github.flinksampling.state.FixedTypeInfo;
import io.github.flinksampling.state.SampleTypeInfo;
import io.github.flinksampling.state.SampledTypeInfo;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.typeutils.TypeExtractor;
import org.jspecify.annotations.Nullable;

/**
 * Lets Flink infer the types of core's results in users' functions and fields. Core has no Flink,
 * so its classes cannot carry Flink's annotation, and Flink's table of factories knows only whole
 * types such as {@code Sampled<Flight>}. So each sampler enters those of its own records.
 *
 * <p>Call this only while a job is built: on a task manager the table would keep the job's classes.
 */
@Internal
public final class ResultTypes {
  private ResultTypes() {}

  public static synchronized void register(TypeInformation<?> records) {
    enter(Estimate.class);
    enter(Sample.class);
    Type record = typeOf(records);
    if (record != null) {
      enter(new Parameterized(Sampled.class, record));
      enter(new Parameterized(Sample.class, record));
    }
  }

  @SuppressWarnings("deprecation") // Flink 1.20 has no other way but the job's configuration.
  private static void enter(Type type) {
    if (TypeExtractor.getTypeInfoFactory(type) == null) {
      TypeExtractor.registerFactory(type, Factory.class);
    }
  }

  /** Null if the type information does not tell all its type arguments. */
  private static @Nullable Type typeOf(@Nullable TypeInformation<?> information) {
    if (information == null) {
      return null;
    }
    Class<?> raw = information.getTypeClass();
    Type[] arguments = new Type[raw.getTypeParameters().length];
    for (int i = 0; i < arguments.length; i++) {
      Type argument =
          typeOf(information.getGenericParameters().get(raw.getTypeParameters()[i].getName()));
      if (argument == null) {
        return null;
      }
      arguments[i] = argument;
    }
    return arguments.length == 0 ? raw : new Parameterized(raw, arguments);
  }

  /** Flink creates this by reflection. */
  public static final class Factory extends TypeInfoFactory<Object> {
    @Override
    @SuppressWarnings("unchecked") // One factory serves several classes.
    public TypeInformation<Object> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      if (type == Estimate.class) {
        return (TypeInformation<Object>)
            (TypeInformation<?>) new FixedTypeInfo<>(Estimate.class, new EstimateSerializer());
      }
      // Kryo cannot copy a sample, so of one whose records no sampler has seen it gets only those.
      TypeInformation<?> records =
          Objects.requireNonNullElse(parameters.get("T"), Types.GENERIC(Object.class));
      boolean single =
          type instanceof ParameterizedType
              && ((ParameterizedType) type).getRawType() == Sampled.class;
      return (TypeInformation<Object>)
          (single ? new SampledTypeInfo<>(records) : new SampleTypeInfo<>(records));
    }
  }

  /** Equal to the JDK's own, with the same hash code. */
  private static final class Parameterized implements ParameterizedType {
    private final Class<?> raw;
    private final Type[] arguments;

    Parameterized(Class<?> raw, Type... arguments) {
      this.raw = raw;
      this.arguments = arguments;
    }

    @Override
    public Type[] getActualTypeArguments() {
      return arguments.clone();
    }

    @Override
    public Type getRawType() {
      return raw;
    }

    @Override
    public @Nullable Type getOwnerType() {
      return raw.getDeclaringClass();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof ParameterizedType
          && raw.equals(((ParameterizedType) other).getRawType())
          && Arrays.equals(arguments, ((ParameterizedType) other).getActualTypeArguments());
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(arguments) ^ Objects.hashCode(getOwnerType()) ^ raw.hashCode();
    }
  }
}
