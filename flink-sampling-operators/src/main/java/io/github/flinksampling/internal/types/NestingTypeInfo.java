package io.github.flinksampling.internal.types;

import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;

/** Type information for one of our classes, on Flink 1.20 and 2.x alike. */
@Internal
public final class NestingTypeInfo<T> extends TypeInformation<T> {
  private static final long serialVersionUID = 1L;

  private final Class<?> type;
  private final Serializers<T> serializers;
  private final TypeInformation<?>[] arguments;

  /** Makes the type's serializer. */
  public interface Serializers<T> extends Serializable {
    TypeSerializer<T> create(SerializerConfig config);
  }

  public NestingTypeInfo(
      Class<?> type, Serializers<T> serializers, TypeInformation<?>... arguments) {
    this.type = type;
    this.serializers = serializers;
    this.arguments = arguments;
  }

  @Override
  public TypeSerializer<T> createSerializer(SerializerConfig config) {
    return serializers.create(config);
  }

  /** Abstract in Flink 1.20 and gone in 2.x. */
  public TypeSerializer<T> createSerializer(ExecutionConfig config) {
    return createSerializer(config.getSerializerConfig());
  }

  @Override
  public Map<String, TypeInformation<?>> getGenericParameters() {
    Map<String, TypeInformation<?>> parameters = new HashMap<>();
    for (int i = 0; i < arguments.length; i++) {
      parameters.put(type.getTypeParameters()[i].getName(), arguments[i]);
    }
    return parameters;
  }

  @Override
  @SuppressWarnings("unchecked") // A class object carries no type arguments.
  public Class<T> getTypeClass() {
    return (Class<T>) type;
  }

  @Override
  public boolean isBasicType() {
    return false;
  }

  @Override
  public boolean isTupleType() {
    return false;
  }

  @Override
  public boolean isKeyType() {
    return false;
  }

  @Override
  public int getArity() {
    return 1;
  }

  @Override
  public int getTotalFields() {
    return 1;
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof NestingTypeInfo;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NestingTypeInfo
        && ((NestingTypeInfo<?>) other).type == type
        && Arrays.equals(((NestingTypeInfo<?>) other).arguments, arguments);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type.getName(), Arrays.hashCode(arguments));
  }

  @Override
  public String toString() {
    return Arrays.stream(arguments)
        .map(Object::toString)
        .collect(Collectors.joining(", ", type.getSimpleName() + "<", ">"));
  }
}
