package io.github.flinksampling.state;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link Sampled}.
 *
 * <pre>
 * varies   the probability and the unit, by {@link Chance}
 * rest     the record, by its own serializer
 * </pre>
 *
 * @param <T> the type of the record
 */
@Internal
public final class SampledSerializer<T> extends VersionedSerializer<Sampled<T>> {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;

  private final TypeSerializer<T> records;

  public SampledSerializer(TypeSerializer<T> records) {
    this.records = records;
  }

  @Override
  public void serialize(Sampled<T> sampled, DataOutputView out) throws IOException {
    Chance.write(sampled.probability(), sampled.keyDraws(), out);
    records.serialize(sampled.value(), out);
  }

  @Override
  protected List<Reader<Sampled<T>>> readers() {
    return List.of(this::readVersion1);
  }

  private Sampled<T> readVersion1(DataInputView in) throws IOException {
    Chance chance = Chance.read(in, "a probability");
    return Sampled.of(records.deserialize(in), chance.probability, chance.draws);
  }

  @Override
  public Sampled<T> copy(Sampled<T> from) {
    return from.withValue(records.copy(from.value()));
  }

  @Override
  protected VersionedSerializer<Sampled<T>> withDuplicateParts() {
    return new SampledSerializer<>(records.duplicate());
  }

  @Override
  protected List<Object> parts() {
    return List.of(records);
  }

  @Override
  public TypeSerializerSnapshot<Sampled<T>> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /** Named in savepoints. */
  public static final class Snapshot<T> extends NestingSnapshot<Sampled<T>, SampledSerializer<T>> {
    public Snapshot() {
      super(VERSION);
    }

    Snapshot(SampledSerializer<T> serializer) {
      super(serializer);
    }

    @Override
    protected SampledSerializer<T> create(TypeSerializer<?>[] nested) {
      return new SampledSerializer<>(part(nested, 0));
    }
  }
}
