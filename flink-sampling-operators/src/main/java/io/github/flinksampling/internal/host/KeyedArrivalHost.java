package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.engine.ArrivalEngine;
import io.github.flinksampling.state.KeyState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.Collector;

/**
 * Runs an engine that decides on arrival, for each key. Records keep their timestamps.
 *
 * @param <K> the type of the keys
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public final class KeyedArrivalHost<K, IN, T> extends KeyedHost<K, IN, T, Sampled<T>>
    implements ArrivalEngine.Host {
  private static final long serialVersionUID = 1L;

  private final ArrivalEngine<T> engine;

  public KeyedArrivalHost(
      ArrivalEngine<T> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      OperatorSeed seed) {
    super(input, options, seed, engine.signature());
    this.engine = engine;
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> attachTo(
      KeyedStream<IN, K> stream, TypeInformation<Sampled<T>> type) {
    return stream.process(this, type);
  }

  @Override
  public void initializeState(FunctionInitializationContext restored) throws Exception {
    super.initializeState(restored);
    engine.addMetrics(metrics());
  }

  @Override
  void sample(T record, double prior, KeyDraws draws, KeyState state, Collector<Sampled<T>> out) {
    ArrivalEngine<T>.Sampler sampler = engine.load(state.words());
    Sampled<T> selected = sampler.offer(record, prior, draws, this);
    state.setWords(sampler.save());
    if (selected != null) {
      out.collect(selected);
    }
  }
}
