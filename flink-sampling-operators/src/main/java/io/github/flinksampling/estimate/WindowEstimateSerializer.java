package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link WindowEstimate}.
 *
 * <pre>
 * 1 byte    number of words, 6
 * 48 bytes  the words of {@link Estimate#save()}
 * </pre>
 */
@Internal
public final class WindowEstimateSerializer extends VersionedSerializer<WindowEstimate> {
  private static final long serialVersionUID = 1L;

  WindowEstimateSerializer() {}

  @Override
  public void serialize(WindowEstimate estimate, DataOutputView out) throws IOException {
    Fields.writeWords(estimate.save(), out);
  }

  @Override
  protected List<Reader<WindowEstimate>> readers() {
    return List.of(this::readVersion1);
  }

  private WindowEstimate readVersion1(DataInputView in) throws IOException {
    return new WindowEstimate(Fields.readWords(in));
  }

  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public WindowEstimate copy(WindowEstimate estimate) {
    return estimate;
  }

  @Override
  protected VersionedSerializer<WindowEstimate> withDuplicateParts() {
    return new WindowEstimateSerializer();
  }

  @Override
  protected List<Object> parts() {
    return List.of();
  }

  @Override
  public TypeSerializerSnapshot<WindowEstimate> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Named in savepoints. */
  public static final class Snapshot
      extends NestingSnapshot<WindowEstimate, WindowEstimateSerializer> {
    public Snapshot() {
      super(new WindowEstimateSerializer());
    }

    @Override
    protected WindowEstimateSerializer create(TypeSerializer<?>[] nested) {
      return new WindowEstimateSerializer();
    }
  }
}
