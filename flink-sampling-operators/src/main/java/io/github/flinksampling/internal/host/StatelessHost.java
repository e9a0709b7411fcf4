package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.Warnings;
import io.github.flinksampling.internal.engine.HashEngine;
import io.github.flinksampling.state.SampledTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine that has no state, chained to the operator before it. A process function would
 * cost about as much again as the hash.
 *
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public final class StatelessHost<IN, T> extends AbstractStreamOperator<Sampled<T>>
    implements OneInputStreamOperator<IN, Sampled<T>>, SamplingStage {
  private static final long serialVersionUID = 1L;

  private final HashEngine<T> engine;
  private final SamplerInput<IN, T> input;
  private final @Nullable OutputTag<? super T> invalidRecords;
  private transient SamplingMetrics sampling;

  public StatelessHost(
      HashEngine<T> engine, SamplerInput<IN, T> input, @Nullable OutputTag<? super T> invalid) {
    this.engine = engine;
    this.input = input;
    invalidRecords = invalid;
  }

  public SingleOutputStreamOperator<Sampled<T>> attachTo(DataStream<IN> stream, String name) {
    if (stream instanceof KeyedStream) {
      Warnings.log(
          name
              + " keeps some keys whole and drops the others, and needs no keyBy. To keep a share of"
              + " every key's records, use IdsSampler.");
    }
    SingleOutputStreamOperator<Sampled<T>> sampled =
        stream.transform(name, new SampledTypeInfo<>(input.recordType()), this);
    Chaining.behind(stream, sampled);
    return sampled;
  }

  @Initializer
  @Override
  public void open() {
    sampling = new SamplingMetrics(getRuntimeContext().getMetricGroup());
    engine.addMetrics(sampling);
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    sampling.seen();
    T record = input.recordOf(element.getValue());
    Sampled<T> earlier = input.earlierStagesOf(element.getValue());
    Sampled<T> kept;
    try {
      kept = engine.offer(record, earlier, sampling);
    } catch (InvalidValueException e) {
      output.collect(sampling.invalid(e, invalidRecords), element.replace(record));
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
