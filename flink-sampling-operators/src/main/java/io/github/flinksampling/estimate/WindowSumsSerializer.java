package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.EstimateAccumulator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link WindowSums}.
 *
 * <pre>
 * 4 bytes  number of questions; then for each:
 * varies   its name, in modified UTF-8 after 2 bytes of length
 * 4 bytes  number of words, then 8 bytes for each: the words of {@link EstimateAccumulator}
 * </pre>
 *
 * <p>Version 1 had one question without a name, and 1 byte for the number of its words.
 */
@Internal
public final class WindowSumsSerializer extends VersionedSerializer<WindowSums> {
  private static final long serialVersionUID = 1L;

  @Override
  protected int version() {
    return 2;
  }

  @Override
  public void serialize(WindowSums window, DataOutputView out) throws IOException {
    Fields.writeNamed(window.byName(), EstimateAccumulator::save, out);
  }

  @Override
  protected WindowSums read(DataInputView in, int version) throws IOException {
    WindowSums window = new WindowSums();
    if (version == 1) {
      window.byName().put(WindowSums.UNNAMED, EstimateAccumulator.restore(Fields.readWords(in)));
      return window;
    }
    window.byName().putAll(Fields.readNamed(in, EstimateAccumulator::restore));
    return window;
  }

  @Override
  public WindowSums copy(WindowSums window) {
    WindowSums copy = new WindowSums();
    window.byName().forEach((name, accumulator) -> copy.byName().put(name, accumulator.copy()));
    return copy;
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
