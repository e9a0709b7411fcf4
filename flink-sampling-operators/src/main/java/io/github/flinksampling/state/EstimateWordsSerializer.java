package io.github.flinksampling.state;

import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.core.memory.DataOutputView;

/** Serializes an estimate: 1 byte for the number of words, 6, and those of its {@code save()}. */
@Internal
public abstract class EstimateWordsSerializer<E extends Estimate> extends VersionedSerializer<E> {
  private static final long serialVersionUID = 1L;

  protected EstimateWordsSerializer() {}

  @Override
  public final void serialize(E estimate, DataOutputView out) throws IOException {
    Fields.writeWords(estimate.save(), out);
  }

  @Override
  public final boolean isImmutableType() {
    return true;
  }

  @Override
  public final E copy(E estimate) {
    return estimate;
  }
}
