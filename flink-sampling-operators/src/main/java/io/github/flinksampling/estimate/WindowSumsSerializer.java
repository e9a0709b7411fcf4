package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.EstimateAccumulator;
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
 * Serializes {@link WindowSums}.
 *
 * <pre>
 * 1 byte     number of words, 25
 * 200 bytes  the words of {@link EstimateAccumulator}
 * </pre>
 */
@Internal
public final class WindowSumsSerializer extends VersionedSerializer<WindowSums> {
  private static final long serialVersionUID = 1L;

  WindowSumsSerializer() {}

  @Override
  public void serialize(WindowSums window, DataOutputView out) throws IOException {
    Fields.writeWords(window.sums().save(), out);
  }

  @Override
  protected List<Reader<WindowSums>> readers() {
    return List.of(this::readVersion1);
  }

  private WindowSums readVersion1(DataInputView in) throws IOException {
    return new WindowSums(EstimateAccumulator.restore(Fields.readWords(in)));
  }

  @Override
  public WindowSums copy(WindowSums window) {
    return new WindowSums(window.sums().copy());
  }

  @Override
  protected VersionedSerializer<WindowSums> withDuplicateParts() {
    return new WindowSumsSerializer();
  }

  @Override
  protected List<Object> parts() {
    return List.of();
  }

  @Override
  public TypeSerializerSnapshot<WindowSums> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Named in savepoints. */
  public static final class Snapshot extends NestingSnapshot<WindowSums, WindowSumsSerializer> {
    public Snapshot() {
      super(new WindowSumsSerializer());
    }

    @Override
    protected WindowSumsSerializer create(TypeSerializer<?>[] nested) {
      return new WindowSumsSerializer();
    }
  }
}
