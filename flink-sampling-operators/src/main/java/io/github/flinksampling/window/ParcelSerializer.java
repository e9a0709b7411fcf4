package io.github.flinksampling.window;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.PartialPane;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.HeldSerializer;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.SampledSerializer;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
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
 * 1 byte   0 for a single record, 1 for a reservoir, 2 for an announcement, 3 for its reservoir
 * rest     a single record by {@link SampledSerializer}; or else:
 * 8 bytes  the count
 * 1 byte   number of words, then 8 bytes for each
 * 4 bytes  number of held records, then each by {@link HeldSerializer}
 * </pre>
 */
@Internal
public final class ParcelSerializer<K, T> extends VersionedSerializer<PartialPane<K, T>> {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 2;

  /** By their stored number. Version 1 has the first two. */
  private static final List<PartialPane.Kind> KINDS =
      List.of(
          PartialPane.Kind.SINGLE,
          PartialPane.Kind.RESERVOIR,
          PartialPane.Kind.ANNOUNCEMENT,
          PartialPane.Kind.ANNOUNCED_RESERVOIR);

  private final TypeSerializer<K> keys;
  private final TypeSerializer<T> records;

  public ParcelSerializer(TypeSerializer<K> keys, TypeSerializer<T> records) {
    this.keys = keys;
    this.records = records;
  }

  @Override
  public void serialize(PartialPane<K, T> partial, DataOutputView out) throws IOException {
    keys.serialize(partial.key, out);
    out.writeByte(KINDS.indexOf(partial.kind));
    if (partial.single != null) {

      new SampledSerializer<>(records).serialize(partial.single, out);
      return;
    }

    out.writeLong(partial.count);
    Fields.writeWords(partial.words, out);
    out.writeInt(partial.held.size());
    for (Held<Arrival<T>> record : partial.held) {
      new HeldSerializer<>(records).serialize(record, out);
    }
  }

  /** Version 2 only adds kinds: data in flight has no snapshot to tell its version. */
  @Override
  protected PartialPane<K, T> read(DataInputView in, int version) throws IOException {
    K key = keys.deserialize(in);
    int kind = in.readUnsignedByte();
    if (kind == KINDS.indexOf(PartialPane.Kind.SINGLE)) {
      return new PartialPane<>(key, new SampledSerializer<>(records).deserialize(in));
    }
    long count = in.readLong();
    if (kind >= (version == 1 ? 2 : KINDS.size()) || count < 0) {
      throw new CorruptStateException("a partial pane is of kind " + kind + " and count " + count);
    }
    long[] words = Fields.readWords(in);
    List<Held<Arrival<T>>> all = new ArrayList<>();
    for (int left = Fields.readCount(in, "a partial pane's size"); left > 0; left--) {
      all.add(new HeldSerializer<>(records).deserialize(in));
    }
    if (all.size() > count) {
      throw new CorruptStateException(
          "a partial pane holds " + all.size() + " of " + count + " records");
    }
    return new PartialPane<>(KINDS.get(kind), key, count, words, all);
  }

  @Override
  public PartialPane<K, T> copy(PartialPane<K, T> from) {
    if (from.single != null) {
      return new PartialPane<>(
          keys.copy(from.key), new SampledSerializer<>(records).copy(from.single));
    }
    List<Held<Arrival<T>>> copies = new ArrayList<>();
    from.held.forEach(record -> copies.add(new HeldSerializer<>(records).copy(record)));
    return new PartialPane<>(from.kind, keys.copy(from.key), from.count, from.words, copies);
  }

  @Override
  protected VersionedSerializer<PartialPane<K, T>> withDuplicateParts() {
    return new ParcelSerializer<>(keys.duplicate(), records.duplicate());
  }

  @Override
  protected List<?> parts() {
    return List.of(keys, records);
  }

  @Override
  protected int version() {
    return VERSION;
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
