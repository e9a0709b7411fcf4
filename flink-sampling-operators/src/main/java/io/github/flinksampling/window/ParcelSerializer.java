package io.github.flinksampling.window;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.HeldSerializer;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.PartialPane;
import io.github.flinksampling.state.SampledSerializer;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link PartialPane}, which unaligned checkpoints store. It keeps the name under which
 * its snapshot was released.
 *
 * <pre>
 * varies   the key, by its own serializer
 * 1 byte   0 for a single record, 1 for a reservoir
 * rest     a single record by {@link SampledSerializer}; or else:
 * 8 bytes  the count
 * 1 byte   number of words, then 8 bytes for each
 * 4 bytes  number of held records, then each by {@link HeldSerializer}
 * </pre>
 */
@Internal
public final class ParcelSerializer<K, T> extends VersionedSerializer<PartialPane<K, T>> {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;
  private static final int SINGLE = 0;
  private static final int RESERVOIR = 1;

  private final TypeSerializer<K> keys;
  private final TypeSerializer<T> records;
  private final SampledSerializer<T> singles;
  private final HeldSerializer<T> held;

  public ParcelSerializer(TypeSerializer<K> keys, TypeSerializer<T> records) {
    this.keys = keys;
    this.records = records;
    singles = new SampledSerializer<>(records);
    held = new HeldSerializer<>(records);
  }

  @Override
  public void serialize(PartialPane<K, T> partial, DataOutputView out) throws IOException {
    keys.serialize(partial.key, out);
    if (partial.single != null) {
      out.writeByte(SINGLE);
      singles.serialize(partial.single, out);
      return;
    }
    out.writeByte(RESERVOIR);
    out.writeLong(partial.count);
    Fields.writeWords(partial.words, out);
    out.writeInt(partial.held.size());
    for (Held<Arrival<T>> record : partial.held) {
      held.serialize(record, out);
    }
  }

  @Override
  protected List<Reader<PartialPane<K, T>>> readers() {
    return List.of(this::readVersion1);
  }

  private PartialPane<K, T> readVersion1(DataInputView in) throws IOException {
    K key = keys.deserialize(in);
    int kind = in.readUnsignedByte();
    if (kind == SINGLE) {
      return new PartialPane<>(key, singles.deserialize(in));
    }
    long count = in.readLong();
    if (kind != RESERVOIR || count < 0) {
      throw new CorruptStateException("a partial pane is of kind " + kind + " and count " + count);
    }
    long[] words = Fields.readWords(in);
    List<Held<Arrival<T>>> all = new ArrayList<>();
    for (int left = Fields.readCount(in, "a partial pane's size"); left > 0; left--) {
      all.add(held.deserialize(in));
    }
    if (all.size() > count) {
      throw new CorruptStateException(
          "a partial pane holds " + all.size() + " of " + count + " records");
    }
    return new PartialPane<>(key, count, words, all);
  }

  @Override
  public PartialPane<K, T> copy(PartialPane<K, T> from) {
    if (from.single != null) {
      return new PartialPane<>(keys.copy(from.key), singles.copy(from.single));
    }
    List<Held<Arrival<T>>> copies = new ArrayList<>();
    from.held.forEach(record -> copies.add(held.copy(record)));
    return new PartialPane<>(keys.copy(from.key), from.count, from.words, copies);
  }

  @Override
  protected VersionedSerializer<PartialPane<K, T>> withDuplicateParts() {
    return new ParcelSerializer<>(keys.duplicate(), records.duplicate());
  }

  @Override
  protected List<Object> parts() {
    return List.of(keys, records);
  }

  @Override
  public TypeSerializerSnapshot<PartialPane<K, T>> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /** Flink asks every serializer for one. */
  public static final class Snapshot<K, T>
      extends NestingSnapshot<PartialPane<K, T>, ParcelSerializer<K, T>> {
    public Snapshot() {
      super(VERSION);
    }

    Snapshot(ParcelSerializer<K, T> serializer) {
      super(serializer);
    }

    @Override
    protected ParcelSerializer<K, T> create(TypeSerializer<?>[] nested) {
      return new ParcelSerializer<>(part(nested, 0), part(nested, 1));
    }
  }
}
