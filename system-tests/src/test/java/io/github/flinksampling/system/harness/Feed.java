package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.SamplingTypes;
import java.util.function.Function;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;

/** What a stage of a chain reads: all visits or a sample of them. The other stream is null. */
record Feed(DataStream<Visit> all, DataStream<Sampled<Visit>> sample) {
  static final TypeInformation<Visit> VISIT = TypeInformation.of(Visit.class);
  static final TypeInformation<Sampled<Visit>> SAMPLED = SamplingTypes.sampled(VISIT);

  static Feed of(DataStream<Sampled<Visit>> sample) {
    return new Feed(null, sample);
  }

  static DataStream<Sampled<Visit>> recordsOf(DataStream<Sample<Visit>> samples) {
    return samples.flatMap((sample, out) -> sample.forEach(out::collect), SAMPLED);
  }

  <R> DataStream<R> into(
      Function<DataStream<Visit>, DataStream<R>> first,
      Function<DataStream<Sampled<Visit>>, DataStream<R>> later) {
    return all != null ? first.apply(all) : later.apply(sample);
  }

  <R> DataStream<R> keyedInto(
      KeySelector<Visit, Long> key,
      Function<KeyedStream<Visit, Long>, DataStream<R>> first,
      Function<KeyedStream<Sampled<Visit>, Long>, DataStream<R>> later) {
    return all != null
        ? first.apply(all.keyBy(key, Types.LONG))
        : later.apply(sample.keyBy(kept -> key.getKey(kept.value()), Types.LONG));
  }
}
