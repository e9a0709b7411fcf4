package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes the entries of a subtask's own state.
 *
 * <pre>
 * 1 byte   the version of the layout and of what the words mean, 1
 * 4 bytes  number of words, then 8 bytes for each
 * </pre>
 */
@Internal
public final class SubtaskWordsSerializer extends PlainSerializer<long[]> {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;

  /** Above the largest entry, the samplers of the most keys. */
  private static final int MAX_WORDS = 1 << 27;

  public SubtaskWordsSerializer() {}

  @Override
  public void serialize(long[] words, DataOutputView out) throws IOException {
    out.writeByte(VERSION);
    Fields.writeManyWords(words, out);
  }

  @Override
  public long[] deserialize(DataInputView in) throws IOException {
    Fields.checkVersion(in.readUnsignedByte(), VERSION);
    int count = in.readInt();
    if (count < 1 || count > MAX_WORDS) {
      throw new CorruptStateException("a subtask's number of words is " + count);
    }
    return Fields.readWords(in, count);
  }

  @Override
  public long[] copy(long[] from) {
    return from.clone();
  }

  @Override
  public TypeSerializerSnapshot<long[]> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Named in savepoints. Holds nothing, since each entry carries its version. */
  public static final class Snapshot extends SimpleTypeSerializerSnapshot<long[]> {
    public Snapshot() {
      super(SubtaskWordsSerializer::new);
    }
  }
}
