package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;

/**
 * A serializer that writes the latest version of its own format, and reads every version. Its
 * snapshot stores the version. The names of its fields are stored too, where a result is a RAW
 * column in the state of a table.
 */
@Internal
public abstract class VersionedSerializer<T> extends PlainSerializer<T> {
  private static final long serialVersionUID = 1L;

  /** Zero unless this serializer was restored from a snapshot. */
  int storedVersion;

  protected VersionedSerializer() {}

  /** The version that it writes. */
  protected int version() {
    return 1;
  }

  /** Reads and checks a value in one version of the format. */
  protected abstract T read(DataInputView in, int version) throws IOException;

  /** With duplicates of the nested serializers, if it has any. */
  protected VersionedSerializer<T> withDuplicateParts() {
    return this;
  }

  @Override
  public final T deserialize(DataInputView in) throws IOException {
    return read(in, storedVersion == 0 ? version() : storedVersion);
  }

  @Override
  public final TypeSerializer<T> duplicate() {
    VersionedSerializer<T> duplicate = withDuplicateParts();
    duplicate.storedVersion = storedVersion;
    return duplicate;
  }
}
