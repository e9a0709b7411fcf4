package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.engine.ReservoirEngine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.io.IOException;
import org.apache.flink.runtime.state.FunctionInitializationContext;

/**
 * Runs a reservoir that emits after each period. Periods of event time end by the watermark alone:
 * see {@link EarlierPeriods}.
 */
@Internal
public final class PeriodicHost<K, IN, T> extends HoldingHost<K, IN, T, Sample<T>> {
  private static final long serialVersionUID = 1L;

  private transient EarlierPeriods<T> periods;

  public PeriodicHost(ReservoirEngine<T> engine, SamplerRuntime<IN, T> runtime) {
    super(engine, runtime);
  }

  @Initializer
  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    super.initializeState(restored);
    periods = new EarlierPeriods<>((ReservoirEngine<T>) engine, this, slots, cache);
  }

  @Override
  long take(Arrival<T> arrival, double size, double[] variables, KeyState state, boolean byClock)
      throws IOException {
    if (state.isPending() && state.dueByClock && !byClock) {
      // The key's first timestamp: the records before it join its period.
      state.setPending(Times.NONE);
    }
    boolean lacksWatermarks = missingWatermarks.noticed() && progress.watermark() == Times.NONE;
    return byClock || lacksWatermarks
        ? super.take(arrival, size, variables, state, byClock)
        : periods.take(arrival, size, variables, state, progress.watermark());
  }

  @Override
  long releaseUntil(long time, KeyState state) {
    long next = state.due() == Times.NONE ? Times.NONE : periods.releaseUntil(time, state);
    super.releaseUntil(time, state);
    return next;
  }

  @Override
  void releaseAll(KeyState state) {
    if (state.isPending()) {
      periods.releaseUntil(Long.MAX_VALUE, state);
    }
    super.releaseAll(state);
  }
}
