package io.github.flinksampling.estimate;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.EstimateWordsSerializer;
import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.NestingSnapshot;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;

/** Serializes {@link WindowEstimate}. */
@Internal
public final class WindowEstimateSerializer extends EstimateWordsSerializer<WindowEstimate> {
  private static final long serialVersionUID = 1L;

  @Override
  protected WindowEstimate read(DataInputView in, int version) throws IOException {
    return new WindowEstimate(Fields.readWords(in));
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
