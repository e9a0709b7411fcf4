package io.github.flinksampling.state;

import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link Estimate}.
 *
 * <pre>
 * 1 byte    number of words, 6
 * 48 bytes  the words of {@link Estimate#save()}
 * </pre>
 */
@Internal
public final class EstimateSerializer extends VersionedSerializer<Estimate> {
  private static final long serialVersionUID = 1L;

  @Override
  public void serialize(Estimate estimate, DataOutputView out) throws IOException {
    Fields.writeWords(estimate.save(), out);
  }

  @Override
  protected List<Reader<Estimate>> readers() {
    return List.of(in -> Estimate.restore(Fields.readWords(in)));
  }

  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public Estimate copy(Estimate estimate) {
    return estimate;
  }

  @Override
  protected VersionedSerializer<Estimate> withDuplicateParts() {
    return new EstimateSerializer();
  }

  @Override
  protected List<Object> parts() {
    return List.of();
  }

  @Override
  public TypeSerializerSnapshot<Estimate> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Named in savepoints. */
  public static final class Snapshot extends NestingSnapshot<Estimate, EstimateSerializer> {
    public Snapshot() {
      super(new EstimateSerializer());
    }

    @Override
    protected EstimateSerializer create(TypeSerializer<?>[] nested) {
      return new EstimateSerializer();
    }
  }
}
