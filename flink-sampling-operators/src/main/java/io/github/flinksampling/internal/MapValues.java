package io.github.flinksampling.internal;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFunction;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/**
 * Runs the user's function, rich or not, on the records inside a sample.
 *
 * @param <T> the type of the records
 * @param <R> what they are mapped to
 */
@Internal
public final class MapValues<T, R> extends RichMapFunction<Sampled<T>, Sampled<R>> {
  private static final long serialVersionUID = 1L;

  private final MapFunction<T, R> mapper;

  /** Refuses a function with operator state, which would silently go without checkpoints. */
  public MapValues(MapFunction<T, R> mapper) {
    if (mapper instanceof CheckpointedFunction) {
      throw new IllegalArgumentException(
          "mapValues does not checkpoint its function. Map the Sampled records with it instead, and"
              + " return sampled.withValue(..).");
    }
    this.mapper = mapper;
  }

  @Override
  public void open(OpenContext context) throws Exception {
    if (mapper instanceof RichFunction) {
      ((RichFunction) mapper).setRuntimeContext(getRuntimeContext());
      ((RichFunction) mapper).open(context);
    }
  }

  @Override
  public Sampled<R> map(Sampled<T> sampled) throws Exception {
    return sampled.withValue(mapper.map(sampled.value()));
  }

  @Override
  public void close() throws Exception {
    if (mapper instanceof RichFunction) {
      ((RichFunction) mapper).close();
    }
  }
}
