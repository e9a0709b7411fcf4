package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.engine.HashEngine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.types.ResultTypes;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Runs an engine that has no state, chained to the operator before it. A process function would
 * cost about as much again as the hash.
 */
@Internal
public final class StatelessHost<IN, T> extends OperatorHost<IN, T, Sampled<T>>
    implements OneInputStreamOperator<IN, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final HashEngine<T> engine;

  public StatelessHost(HashEngine<T> engine, SamplerRuntime<IN, T> runtime) {
    super(engine, runtime);
    this.engine = engine;
  }

  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> stream, String name) {
    if (stream instanceof KeyedStream) {
      Warnings.log(
          name
              + " keeps some keys whole and drops the others, and needs no keyBy. To keep a share of"
              + " every key's records, use IdsSampler.");
    }
    return chain(stream, name, ResultTypes.sampled(runtime.input.recordType), this);
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    SamplingMetrics sampling = runtime.metrics;
    sampling.seen(1);
    T record = runtime.input.recordOf(element.getValue());
    Sampled<T> earlier = runtime.input.earlierStagesOf(element.getValue());
    Sampled<T> kept;
    try {
      kept = engine.offer(record, earlier, sampling);
    } catch (InvalidValueException e) {
      output.collect(runtime.invalid(e), element.replace(record));
      return;
    }
    if (kept != null) {
      sampling.selected();
      output.collect(
          element.replace(
              earlier == null
                  ? kept
                  : Sampled.flatten(kept.withValue(earlier.withValue(kept.value())))));
    }
  }
}
