package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** Turns values into bytes and back. Flink's buffers for that are not public. */
@Internal
public final class Bytes<V> {
  private final TypeSerializer<V> serializer;
  private final DataOutputSerializer out = new DataOutputSerializer(64);
  private final DataInputDeserializer in = new DataInputDeserializer();

  public Bytes(TypeSerializer<V> serializer) {
    this.serializer = serializer.duplicate();
  }

  public byte[] of(V value) {
    out.clear();
    try {
      serializer.serialize(value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.getCopyOfBuffer();
  }

  public V valueOf(byte[] bytes) {
    in.setBuffer(bytes);
    try {
      return serializer.deserialize(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
