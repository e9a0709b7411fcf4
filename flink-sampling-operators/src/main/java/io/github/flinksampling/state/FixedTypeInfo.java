package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * The type of a class with no type parameter and one stateless serializer.
 *
 * @param <T> the described type
 */
@Internal
public final class FixedTypeInfo<T> extends NestingTypeInfo<T> {
  private static final long serialVersionUID = 1L;

  private final TypeSerializer<T> serializer;

  public FixedTypeInfo(Class<T> type, TypeSerializer<T> serializer) {
    super(type);
    this.serializer = serializer;
  }

  @Override
  public TypeSerializer<T> createSerializer(SerializerConfig config) {
    return serializer;
  }
}
