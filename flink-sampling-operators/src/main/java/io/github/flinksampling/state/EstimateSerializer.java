package io.github.flinksampling.state;

import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;

/** Serializes {@link Estimate}. */
@Internal
public final class EstimateSerializer extends EstimateWordsSerializer<Estimate> {
  private static final long serialVersionUID = 1L;

  @Override
  protected Estimate read(DataInputView in, int version) throws IOException {
    return Estimate.restore(Fields.readWords(in));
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
