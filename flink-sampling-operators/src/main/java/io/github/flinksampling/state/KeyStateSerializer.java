package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link KeyState}.
 *
 * <pre>
 * 1 byte      number of words, then 8 bytes for each
 * 1 byte      bit 0: pending; bit 1: due in processing time
 * 1-51 bytes  due, latest, last seen, processing-time and event-time timer, by {@link Times}
 * </pre>
 *
 * <p>The snapshot holds the signature of the sampling method, which says what the words mean.
 */
@Internal
public final class KeyStateSerializer extends PlainSerializer<KeyState> {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;
  private static final int PENDING = 1;
  private static final int DUE_BY_CLOCK = 2;

  private final String signature;

  public KeyStateSerializer(String signature) {
    this.signature = signature;
  }

  /** Every sampler uses one state name, so that a changed method is noticed and refused. */
  public static ValueStateDescriptor<KeyState> descriptor(String signature) {
    return new ValueStateDescriptor<>("sampler", new KeyStateSerializer(signature));
  }

  @Override
  public void serialize(KeyState state, DataOutputView out) throws IOException {
    Fields.writeWords(state.words(), out);
    out.writeByte((state.isPending() ? PENDING : 0) | (state.dueByClock ? DUE_BY_CLOCK : 0));
    Times.write(out, state.times());
  }

  @Override
  public KeyState deserialize(DataInputView in) throws IOException {
    long[] words = Fields.readWords(in);
    int flags = in.readUnsignedByte();
    if (flags > (PENDING | DUE_BY_CLOCK)) {
      throw new CorruptStateException("a key's flags are " + flags);
    }
    KeyState state =
        new KeyState(words, (flags & PENDING) != 0, (flags & DUE_BY_CLOCK) != 0, Times.read(in, 5));
    if (state.isPending() ? state.isNew() : state.due() != Times.NONE) {
      throw new CorruptStateException("a key's flags disagree with its words or its due time");
    }
    return state;
  }

  @Override
  public KeyState copy(KeyState from) {
    return from.copy();
  }

  @Override
  protected List<Object> parts() {
    return List.of(signature);
  }

  @Override
  public TypeSerializerSnapshot<KeyState> snapshotConfiguration() {
    return new Snapshot(signature);
  }

  /** Named in savepoints. Holds the signature in modified UTF-8. */
  public static final class Snapshot implements TypeSerializerSnapshot<KeyState> {
    private String signature;

    public Snapshot() {
      this("");
    }

    Snapshot(String signature) {
      this.signature = signature;
    }

    @Override
    public int getCurrentVersion() {
      return VERSION;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
      out.writeUTF(signature);
    }

    @Override
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
      Fields.checkVersion(version, VERSION);
      signature = in.readUTF();
    }

    @Override
    public TypeSerializer<KeyState> restoreSerializer() {
      return new KeyStateSerializer(signature);
    }

    /** Throws rather than answering "incompatible", for which Flink would give no reason. */
    @Override
    public TypeSerializerSchemaCompatibility<KeyState> resolveSchemaCompatibility(
        TypeSerializerSnapshot<KeyState> stored) {
      if (!(stored instanceof Snapshot)) {
        return TypeSerializerSchemaCompatibility.incompatible();
      }
      Fields.checkSignature(((Snapshot) stored).signature, signature);
      return TypeSerializerSchemaCompatibility.compatibleAsIs();
    }
  }
}
