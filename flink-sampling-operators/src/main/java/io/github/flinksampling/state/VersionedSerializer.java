package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.jspecify.annotations.Nullable;

/**
 * A serializer that writes the latest version of its own format, and has a reader for each version.
 * Its snapshot stores the version, and picks the reader for what it restores.
 *
 * @param <T> the serialized type
 */
@Internal
public abstract class VersionedSerializer<T> extends PlainSerializer<T> {
  private static final long serialVersionUID = 1L;

  /** Zero unless this serializer was restored from a snapshot. */
  private int storedVersion;

  private transient @Nullable Reader<T> reader;

  /**
   * Reads and checks one version of a format.
   *
   * @param <T> the serialized type
   */
  public interface Reader<T> {
    T read(DataInputView in) throws IOException;
  }

  protected VersionedSerializer() {}

  /** One for each version, from 1 on. The last reads what {@link #serialize} writes. */
  protected abstract List<Reader<T>> readers();

  /** A new serializer with duplicates of the nested ones. */
  protected abstract VersionedSerializer<T> withDuplicateParts();

  @Override
  public final T deserialize(DataInputView in) throws IOException {
    if (reader == null) {
      reader = readers().get((storedVersion == 0 ? version() : storedVersion) - 1);
    }
    return reader.read(in);
  }

  @Override
  public final TypeSerializer<T> duplicate() {
    VersionedSerializer<T> duplicate = withDuplicateParts();
    duplicate.readAs(storedVersion);
    return duplicate;
  }

  /** The version that this serializer writes. */
  final int version() {
    return readers().size();
  }

  /** To be called on a new serializer only. */
  final void readAs(int version) {
    storedVersion = version;
  }
}
