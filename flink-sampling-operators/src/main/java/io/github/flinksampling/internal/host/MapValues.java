package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.runtime.UserFunctions;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;

/** Runs the user's function, rich or not, on the records inside a sample. */
@Internal
public final class MapValues<T, R> extends RichMapFunction<Sampled<T>, Sampled<R>> {
  private static final long serialVersionUID = 1L;

  private final MapFunction<T, R> mapper;
  private final UserFunctions functions;

  public MapValues(MapFunction<T, R> mapper) {
    this.mapper = UserFunctions.cleaned(mapper, "mapper");
    functions = new UserFunctions().add(mapper);
  }

  @Override
  public void open(OpenContext context) throws Exception {
    functions.open(getRuntimeContext());
  }

  @Override
  public Sampled<R> map(Sampled<T> sampled) throws Exception {
    return sampled.withValue(mapper.map(sampled.value()));
  }

  @Override
  public void close() throws Exception {
    functions.close();
  }
}
