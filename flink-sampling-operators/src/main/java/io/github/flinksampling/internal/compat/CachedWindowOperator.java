package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import org.apache.flink.api.common.state.AggregatingStateDescriptor;
import org.apache.flink.api.common.state.State;
import org.apache.flink.api.common.state.StateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.internal.InternalAggregatingState;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.streaming.runtime.operators.windowing.WindowOperator;
import org.jspecify.annotations.Nullable;

/**
 * Flink's operator for an aggregating window, with its accumulators in a {@link CachedWindowState}.
 * An {@code AggregateFunction} knows neither its key nor its window, so on RocksDB it cannot avoid
 * having its whole accumulator read and written for each record. The stored state is Flink's own.
 */
@Internal
public final class CachedWindowOperator<K, IN, A, V, OUT, W extends Window>
    extends WindowOperator<K, IN, V, OUT, W> {
  private static final long serialVersionUID = 1L;

  private final HeapSize<A> size;
  private transient @Nullable CachedWindowState<K, W, IN, A, V> cache;

  /** Says how many bytes of heap an accumulator takes, and may take as long as writing it. */
  public interface HeapSize<A> extends Serializable {
    long of(A accumulator);
  }

  /** A windowed stream hides its settings, so they are read from what it has built. */
  private CachedWindowOperator(Object built, String functionField, HeapSize<A> size) {
    super(
        field(built, "windowAssigner"),
        field(built, "windowSerializer"),
        field(built, "keySelector"),
        field(built, "keySerializer"),
        field(built, "windowStateDescriptor"),
        field(built, functionField),
        field(built, "trigger"),
        field(built, "allowedLateness"),
        field(built, "lateDataOutputTag"));
    this.size = size;
  }

  /** Takes the place of the operator behind these results, unless it has an evictor or is async. */
  public static <A, OUT> void replace(SingleOutputStreamOperator<OUT> results, HeapSize<A> size) {
    OneInputTransformation<?, OUT> step =
        (OneInputTransformation<?, OUT>) results.getTransformation();
    StreamOperatorFactory<OUT> old = step.getOperatorFactory();
    Object built = old instanceof SimpleOperatorFactory ? step.getOperator() : old;
    // For a whole stream, Flink 2 builds a factory, whose class 1.20 lacks.
    boolean factory = built.getClass().getSimpleName().equals("WindowOperatorFactory");
    if (!factory && built.getClass() != WindowOperator.class) {
      return;
    }
    try {
      StreamOperatorFactory<OUT> cached =
          SimpleOperatorFactory.of(
              new CachedWindowOperator<Object, Object, A, Object, OUT, Window>(
                  built, factory ? "windowFunction" : "userFunction", size));
      cached.setChainingStrategy(old.getChainingStrategy());
      Reflection.write(step, "operatorFactory", cached);
    } catch (RuntimeException e) {
      Warnings.log(
          "Questions cannot reach Flink's window operator, and so runs without its cache. Its results"
              + " are the same, but on RocksDB it is much slower. The cause: "
              + e);
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The constructor's own fields.
  private static <F> F field(Object built, String name) {
    return (F) Reflection.readerOf(built.getClass(), name).apply(built);
  }

  @Override
  @SuppressWarnings("unchecked") // The windows' contents are its only aggregating state.
  protected <N, S extends State, T> S getOrCreateKeyedState(
      TypeSerializer<N> windows, StateDescriptor<S, T> descriptor) throws Exception {
    S state = super.getOrCreateKeyedState(windows, descriptor);
    long bytes = KeyedBackend.cacheSizeOf(getRuntimeContext());
    if (!(descriptor instanceof AggregatingStateDescriptor) || bytes == 0) {
      return state;
    }
    KeyedBackend backend = KeyedBackend.of(this);
    if (!backend.storesBytes()) {
      return state;
    }
    cache =
        new CachedWindowState<>(
            (InternalAggregatingState<K, W, IN, A, V>) state,
            ((AggregatingStateDescriptor<IN, A, V>) descriptor).getAggregateFunction(),
            backend,
            size,
            bytes);
    return (S) cache;
  }

  /** Flink calls this before it takes the keyed state. */
  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    if (cache != null) {
      cache.writeAll();
    }
    super.snapshotState(context);
  }
}
