package io.github.flinksampling.state;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes a record that a sampler holds.
 *
 * <pre>
 * 8 bytes     position in the stream
 * 8 bytes     weight, or probability
 * 8 bytes     mass
 * varies      probability and unit from earlier stages, by {@link Chance}
 * 1-21 bytes  timestamp and start of the wait, by {@link Times}
 * 1 byte      number of balancing variables, then 8 bytes for each
 * rest        the record, by its own serializer
 * </pre>
 */
@Internal
public final class HeldSerializer<T> extends VersionedSerializer<Held<Arrival<T>>> {
  private static final long serialVersionUID = 1L;

  private final TypeSerializer<T> records;

  public HeldSerializer(TypeSerializer<T> records) {
    this.records = records;
  }

  @Override
  public void serialize(Held<Arrival<T>> held, DataOutputView out) throws IOException {
    out.writeLong(held.position());
    out.writeDouble(held.weight());
    out.writeDouble(held.mass());
    Chance.write(held.item().prior, held.item().keyDraws, out);
    Times.write(out, held.item().timestamp, held.item().heldSince);
    out.writeByte(held.variables().length);
    for (double variable : held.variables()) {
      out.writeDouble(variable);
    }
    records.serialize(held.item().record(), out);
  }

  @Override
  protected Held<Arrival<T>> read(DataInputView in, int version) throws IOException {
    long position = Fields.readLong(in, "a held record's position", 0, Long.MAX_VALUE / 2);
    double weight = Fields.readDouble(in, "a held weight", Double.MIN_VALUE, Double.MAX_VALUE);
    double mass = Fields.readDouble(in, "a held mass", 0, Double.MAX_VALUE);
    Sampled<?> prior = Chance.read(in, "an earlier probability");
    long[] times = Times.read(in, 2);
    int variableCount = in.readUnsignedByte();
    double[] variables = variableCount == 0 ? Held.NO_VARIABLES : new double[variableCount];
    for (int i = 0; i < variableCount; i++) {
      variables[i] =
          Fields.readDouble(in, "a balancing variable", -Double.MAX_VALUE, Double.MAX_VALUE);
    }
    Arrival<T> arrival =
        new Arrival<>(
            records.deserialize(in), prior.probability(), prior.keyDraws(), times[0], times[1]);
    return new Held<>(arrival, position, weight, mass, variables);
  }

  @Override
  public Held<Arrival<T>> copy(Held<Arrival<T>> from) {
    return records.isImmutableType() ? from : from.withItem(from.item().copy(records));
  }

  @Override
  protected VersionedSerializer<Held<Arrival<T>>> withDuplicateParts() {
    return new HeldSerializer<>(records.duplicate());
  }

  @Override
  protected List<?> parts() {
    return List.of(records);
  }

  @Override
  public TypeSerializerSnapshot<Held<Arrival<T>>> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /** Named in savepoints. */
  public static final class Snapshot<T>
      extends NestingSnapshot<Held<Arrival<T>>, HeldSerializer<T>> {
    public Snapshot() {
      super(1);
    }

    Snapshot(HeldSerializer<T> serializer) {
      super(serializer);
    }

    @Override
    protected HeldSerializer<T> create(TypeSerializer<?>[] nested) {
      return new HeldSerializer<>(part(nested, 0));
    }
  }
}
