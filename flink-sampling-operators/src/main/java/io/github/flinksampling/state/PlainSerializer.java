package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** A serializer that never reuses objects. Two are equal if their class and their parts are. */
@Internal
public abstract class PlainSerializer<T> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1L;

  protected PlainSerializer() {}

  /** The nested serializers and settings. */
  protected List<?> parts() {
    return List.of();
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return this;
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public final @Nullable T createInstance() {
    return null;
  }

  @Override
  public final T copy(T from, T reuse) {
    return copy(from);
  }

  @Override
  public final void copy(DataInputView in, DataOutputView out) throws IOException {
    serialize(deserialize(in), out);
  }

  @Override
  public final T deserialize(T reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }

  @Override
  public final int getLength() {
    return -1;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof PlainSerializer
        && ((PlainSerializer<?>) other).identity().equals(identity());
  }

  @Override
  public final int hashCode() {
    return identity().hashCode();
  }

  private List<Object> identity() {
    return List.of(getClass().getName(), parts());
  }
}
